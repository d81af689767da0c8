"""The docked panels. Each watches the session, and none calls another."""
