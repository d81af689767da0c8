"""Following a tool path, saying why a motion breaks, and timing one that holds."""
