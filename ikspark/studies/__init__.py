"""Questions about many poses at once: a verdict for each, and where the base should stand."""
