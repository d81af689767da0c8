"""A stage takes a Search, yields steps, and returns a posture, a certificate or nothing."""
