"""The course: reading and marking lessons, showing them, and their figures."""
