"""All that the window uses of the library, besides the values in `ikspark.model`.

It is no public interface: it changes with the window.
"""
