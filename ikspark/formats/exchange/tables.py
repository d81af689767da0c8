"""Postures as JSON and CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from ikspark.formats.exchange.posture_set import PostureSet, flattened
from ikspark.formats.text.json_files import readable_json
from ikspark.model.items import Frame

VELOCITY = ".velocity"  # after a joint's name, in the title of a column
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def spreadsheet_text(text: str) -> str:
    """Add a leading apostrophe to a text that a spreadsheet would run as a formula."""
    risky = text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS)
    return f"'{text}" if risky else text


def safe_row(row: Iterable[object]) -> list[object]:
    """Return the row with each text made safe for a spreadsheet."""
    return [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row]


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Write the rows as CSV in which text stays text."""
    stream = io.StringIO()
    csv.writer(stream).writerows(map(safe_row, rows))
    text = stream.getvalue()
    return text if text.isascii() else f"\ufeff{text}"  # without the mark, Excel garbles accents


def _entries(postures: PostureSet) -> list[dict[str, Any]]:
    """Return an entry for each posture, or for each timed point of a motion."""
    if postures.timing is None:
        return [
            {"name": kept.name, "status": kept.status, "joints": postures.values(kept)}
            for kept in postures.postures
        ]
    entries, passed, since = [], postures.postures[0], 0
    for point in postures.timing.points:
        if point.stop is None:
            since += 1
        else:
            passed, since = postures.postures[point.stop], 0
        entries.append(
            {
                "name": f"{passed.name}.{since}" if since else passed.name,
                "status": passed.status,
                "joints": point.joints,
                "time": point.time,
                "velocities": {name: point.velocities[name] for name in postures.motors},
            }
        )
    return entries


def to_csv(postures: PostureSet) -> str:
    """Write a row for each posture. A motion's rows also hold the time and the velocities."""
    rows: list[list[object]] = []
    for entry in _entries(postures):
        cells = [(key, value) for key, value in entry.items() if key in ("name", "status", "time")]
        cells += flattened(entry["joints"]).items()
        cells += [(name + VELOCITY, rate) for name, rate in entry.get("velocities", {}).items()]
        if not rows:
            rows.append([title for title, _ in cells])
        rows.append([value for _, value in cells])
    return csv_text(rows)


def to_json(postures: PostureSet) -> str:
    """Write the postures in the format ikspark-postures."""
    data: dict[str, Any] = {"format": "ikspark-postures", "version": 1}
    data["robot"] = postures.robot.name
    if postures.robot.base != Frame():
        data["base"] = asdict(postures.robot.base)
    if postures.tools:
        data["tools"] = [{"link": t.link, "tcp": asdict(t.tcp)} for t in postures.tools if t.tcp]
    entries = _entries(postures)
    return readable_json(data | (entries[0] if len(entries) == 1 else {"postures": entries})) + "\n"
