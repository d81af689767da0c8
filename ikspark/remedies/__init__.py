"""What to offer when a scene has no posture: the closest one, and changes that give one."""
