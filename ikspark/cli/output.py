"""Printing results, where the reader may stop reading and the disk may be full."""

import errno
import os
import sys


def say(line: str, *, owes_files: bool) -> None:
    """Print a line of results at once, above any progress bar.

    Raises:
        BrokenPipeError: The reader, such as head, has seen enough, and no file is still owed.
    """
    try:
        if sys.stdout.isatty():
            from tqdm import tqdm

            tqdm.write(line)
        else:
            print(line, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows' word for it
            raise
        if not owes_files:
            raise BrokenPipeError from None
        discard_output()


def note(text: str) -> None:
    """Print a line on standard error, above any progress bar."""
    from tqdm import tqdm

    tqdm.write(f"ikspark: {text}", file=sys.stderr)


def discard_output() -> None:
    """Send standard output nowhere, so that flushing it at the program's end cannot fail."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
