"""Changes to a scene as pure functions, with no Qt: place, group, rest on, pick up."""
