"""Lessons: their files, and how a learner is led through one."""
