"""The IKSPARK window. It has no mathematics of its own, and no public interface."""
