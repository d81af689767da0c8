"""What the left mouse button does in the 3D view."""
