"""The 3D view: what it draws, and what the mouse does in it."""
