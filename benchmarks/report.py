"""Tables in Markdown, ready for the docs."""

from collections.abc import Iterable, Sequence

import numpy as np

from ikspark import Result


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def share(part: int, whole: int) -> str:
    return f"{part}/{whole} ({100 * part / max(whole, 1):.1f} %)"


def count(results: Sequence[Result], status: str) -> int:
    return sum(result.status == status for result in results)


def milliseconds(seconds: Iterable[float]) -> str:
    """The median."""
    value = 1000 * float(np.median(list(seconds)))
    return f"{value:.1f}" if value < 100 else f"{value:.0f}"
