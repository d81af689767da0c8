"""Immutable values (robots, scenes, options) and forward kinematics."""
