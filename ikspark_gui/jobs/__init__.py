"""Work that runs off the UI thread, and the choice of which solve comes next."""
