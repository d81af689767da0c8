"""Where the bundled robots and assets are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package; a clone has them at its top level.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data" / "robots").is_dir() else _PACKAGE.parent
ROBOTS = _ROOT / "robots"
ASSETS = _ROOT / "assets"
