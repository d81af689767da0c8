"""The `ikspark` command."""
