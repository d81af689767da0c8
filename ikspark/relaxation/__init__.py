"""From a scene to a conic program, one idea per file."""
