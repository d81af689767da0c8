"""More than one posture for a pose: the list of them, the self-motion, and the best one."""
