"""A study as one HTML page that needs no other file and runs no script."""

import math
from collections.abc import Iterator
from html import escape

from ikspark.formats.studies.sketch import marker, sketches
from ikspark.formats.studies.verdict_table import StudyRun
from ikspark.formats.text.private_paths import without_folders
from ikspark.model.phrases import counted, length
from ikspark.model.study import StudyPose
from ikspark.studies.findings import STATUSES, clause

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1d2430; max-width: 1080px;
  margin: 2em auto; padding: 0 1em }
h1 { margin: 0; font-size: 1.7em } h2 { font-size: 1.15em; margin: 1.6em 0 .4em }
h1, td { overflow-wrap: anywhere } .muted, figcaption { color: #5a6473 }
.headline { font-size: 1.35em; font-weight: 600; margin: .8em 0 .3em }
.bar { display: flex; height: 12px; border-radius: 6px; overflow: hidden }
ul.causes { list-style: none; padding: 0 } .key { width: 14px; height: 14px; margin-right: 6px }
.pictures { display: flex; flex-wrap: wrap; gap: 16px } figure { flex: 1 1 380px; margin: 0 }
figure svg { background: #f4f6f9; border-radius: 8px; display: block; width: 100% }
.obstacle { fill: #8a7f72; fill-opacity: .1; stroke: #8a7f72; stroke-width: .7 }
.facet { fill: #8a7f72; fill-opacity: .15 }
.robot { fill: #c3d3e8; stroke: #54708f; stroke-width: .8; stroke-linejoin: round }
.mark { stroke: #fff; stroke-width: .15 }
.solved { fill: #1fa67a; --ink: #0b7a55 } .infeasible { fill: #d9493a; --ink: #b3331d }
.undecided { fill: #e8b020; --ink: #8a6400 } .unchecked { fill: #9aa1ab; --ink: #5a6473 }
.bar .solved { background: #1fa67a } .bar .infeasible { background: #d9493a }
.bar .undecided { background: #e8b020 } .bar .unchecked { background: #d3d8e0 }
table { border-collapse: collapse; width: 100%; margin-top: .6em }
th, td { text-align: left; padding: 3px 8px; border-bottom: 1px solid #e3e7ec }
th { position: sticky; top: 0; background: #f1f3f6 }
td:nth-child(2) { color: var(--ink); font-weight: 600; white-space: nowrap }
:is(td, th):nth-child(n+4):nth-child(-n+7) { text-align: right; white-space: nowrap }
#failures:checked ~ table tr.solved { display: none }
"""
_SIGNS = ("·", "●", "✕", "▲")  # in the order of STATUSES
_MEANINGS = (
    "<b>Solved</b> means that a posture was found and checked against the joint limits and the "
    "obstacles. <b>Infeasible</b> means that a checked proof shows that no posture exists. "
    "<b>Undecided</b> means that neither was found in the time allowed. Each pose is judged alone: "
    "the moves between poses are not checked."
)


def _key(status: int) -> str:
    return f'<svg class="key" viewBox="0 0 14 14">{marker(status, 7, 8, 5)}</svg>'


def _setting(run: StudyRun) -> str:
    scene, study = run.scene, run.study
    base = ", ".join(f"{value:.3f}" for value in scene.base.position)
    facts = [
        f"Robot '{scene.robot.name}', with its base at ({base}) m",
        f"tool '{scene.targets[study.target].link}'",
        counted(len(scene.obstacles), "obstacle"),
    ]
    if scene.margin:
        facts.append(f"a margin of {length(scene.margin)}")
    if study.orientation != "own":
        facts.append(
            "any orientation" if study.orientation == "any" else "the target's orientation"
        )
    elif study.spin:
        facts.append("the tool may spin about its axis")
    return "; ".join(facts) + "."


def _overview(run: StudyRun) -> Iterator[str]:
    findings, title = run.findings, escape(run.study.name or "Reach study")
    yield (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style></head><body>\n"
        f'<h1>{title}</h1><div class="muted">{escape(_setting(run))}</div>\n'
        f'<p class="headline">{findings.headline()}.</p><div class="bar">'
    )
    counts = findings.counts()
    for status in (1, 2, 3, 0):
        yield f'<span class="{STATUSES[status]}" style="flex: {counts[status]}"></span>'
    yield f'</div>\n<ul class="causes"><li>{_key(1)}{counts[1]:,} solved</li>'
    for cause in findings.failures():
        yield f"<li>{_key(cause.status)}{escape(clause(cause))}</li>"
    if counts[0]:
        yield f"<li>{_key(0)}{counts[0]:,} not checked, because the run did not finish</li>"
    yield '</ul>\n<div class="pictures">'
    for picture, caption in sketches(run):
        yield f"<figure>{picture}<figcaption>{caption}</figcaption></figure>\n"
    yield f'</div>\n<p class="muted">{_MEANINGS}</p>\n'
    for notice in (*run.notices, *findings.notices):
        yield f'<p class="muted">Note: {escape(without_folders(notice))}</p>\n'


def _row(run: StudyRun, number: int, pose: StudyPose) -> str:
    findings, status = run.findings, run.findings.statuses[number]
    clearance, cause = findings.clearances[number], findings.cause(number)
    if remedy := findings.remedies.get(number):
        cause += f". {remedy}"
    cells = [pose.name, f"{_SIGNS[status]} {STATUSES[status]}", cause]
    cells.append("" if math.isnan(clearance) else f"{1000 * clearance:.1f}")
    cells += [findings.configuration(number)] if findings.has_configurations else []
    cells += [*(f"{value:.4f}" for value in pose.position), *pose.notes]
    body = "".join(f"<td>{escape(cell)}</td>" for cell in cells)
    return f'<tr class="{STATUSES[status]}">{body}</tr>\n'


def report_lines(run: StudyRun) -> Iterator[str]:
    """Yield the text of the page, piece by piece."""
    yield from _overview(run)
    titles = ["Pose", "Verdict", "Cause", "Clearance (mm)"]
    titles += ["Configuration"] if run.findings.has_configurations else []
    titles += ["x (m)", "y (m)", "z (m)", *run.columns]
    yield (
        '<h2>The poses</h2><input type="checkbox" id="failures"> '
        '<label for="failures">Hide the solved poses</label>\n<table><thead><tr>'
        f"{''.join(f'<th>{escape(title)}</th>' for title in titles)}</tr></thead><tbody>\n"
    )
    for number, pose in enumerate(run.poses):
        yield _row(run, number, pose)
    yield '</tbody></table>\n<p class="muted">Made with IKSPARK.</p></body></html>\n'
