"""The last word on a posture or a proof. It uses no relaxation and no solver."""
