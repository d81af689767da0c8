"""The way into a solve, for the public calls, the command and the window."""
