"""Checking certificates of version 1, whose multipliers follow the relaxation's rows."""
