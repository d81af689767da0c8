"""The posture of least cost f, for targets that cannot be met."""
