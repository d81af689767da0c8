"""Setting homework, and marking what is handed in."""
