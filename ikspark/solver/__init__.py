"""Which stage runs when. `plans` has the order."""
