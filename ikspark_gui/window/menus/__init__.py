"""The menu bar and the toolbar: every command, in its place."""
