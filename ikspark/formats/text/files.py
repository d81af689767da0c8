"""Reading files within a size limit, and replacing them whole or not at all."""

import hashlib
import json
import os
import secrets
import shutil
import time
from collections.abc import Iterable
from pathlib import Path

from ikspark import limits
from ikspark.errors import IksparkError, InputError

PathLike = str | os.PathLike[str]

_IN_USE = 5, 32  # Windows' codes for access denied, and for a sharing violation
_PAUSES = 0.02, 0.05, 0.1, 0.2  # seconds between tries


def read_bytes(path: Path, most: int = limits.FILE_BYTES) -> bytes:
    """Read a file of at most `most` bytes, or raise an InputError that says why not."""
    try:
        if not path.exists():
            raise InputError(f"{path}: there is no such file.")
        if not path.is_file():
            raise InputError(
                f"{path}: this is {'a folder' if path.is_dir() else 'no ordinary file'}."
            )
        if path.stat().st_size > most:
            raise InputError(f"{path}: the file is over the limit of {most / 1e6:g} MB.")
        return path.read_bytes()
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        cause = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read ({cause}).") from None


def read_text(path: Path, notices: list[str] | None = None, most: int = limits.FILE_BYTES) -> str:
    """Read a file as text with plain newlines.

    Unicode wins over an XML declaration, which editors leave behind when they convert. A legacy
    code page cannot be known for certain, so it is named in `notices`, or refused without them.
    """
    from bs4.dammit import EncodingDetector, UnicodeDammit  # slow to import

    data = read_bytes(path, most) or b" "  # the decoder logs a warning for no bytes at all
    legacy = EncodingDetector.find_declared_encoding(data) or "windows-1252"
    decoded = UnicodeDammit(data, user_encodings=[json.detect_encoding(data), legacy])
    if not (encoding := decoded.original_encoding or "utf-8").lower().startswith("utf"):
        if notices is None:
            raise InputError(f"{path}: it is in a legacy code page. Save it as UTF-8.")
        notices.append(f"{path.name} is not UTF-8, so it was read as {encoding.title()}.")
    text = (decoded.unicode_markup or "").lstrip("\ufeff").rstrip("\x1a\x00")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError(f"{path}: the file is empty.")
    return text


def write_atomically(path: PathLike, content: str | bytes | Iterable[str | bytes]) -> None:
    """Replace a file whole or not at all. A long text may come piece by piece."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".ikspark-{secrets.token_hex(6)}.tmp")
    pieces: Iterable[str | bytes] = [content] if isinstance(content, str | bytes) else content
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(0, "It is read-only, or not an ordinary file")
        try:
            with scratch.open("xb") as stream:
                stream.writelines(map(_encoded, pieces))
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            _replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        message = f"{path}: could not be written ({error.strerror}). Nothing on disk was changed."
        if getattr(error, "winerror", None) in _IN_USE:
            message += " If another program has it open, close it there."
        raise IksparkError(message) from None


def within_limit(text: str, most: int, path: PathLike, advice: str) -> str:
    """Return the text for a file, or raise an InputError if it is too large to be read again."""
    if (size := len(_encoded(text))) > most:
        raise InputError(
            f"{path}: it would take {size / 1e6:.0f} MB, and could not be opened again, "
            f"as the limit is {most / 1e6:g} MB. Nothing on disk was changed. {advice}"
        )
    return text


def _replace(scratch: Path, target: Path) -> None:
    """Rename over the target, trying again while a virus scanner on Windows has either open."""
    for pause in _PAUSES:
        try:
            return os.replace(scratch, target)
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
        time.sleep(pause)
    return os.replace(scratch, target)


def _encoded(piece: str | bytes) -> bytes:
    return piece.encode("utf-8", "backslashreplace") if isinstance(piece, str) else piece


def digest_of(text: str) -> str:
    """Return a text's SHA-256 hash, in hexadecimal."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
