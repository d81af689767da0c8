"""From relaxed to rigid: the rank steps, the restart, rounding and the iterates."""
