"""Puts one run, or two, on a page that needs no other file."""

from pathlib import Path
from typing import Any

import jinja2
import matplotlib.style
import pandas as pd

from talik.output.checkpoint import replacing
from talik.output.results import Results
from talik.report import tables, totals
from talik.report.runs import Run, by_period, runs_of
from talik.report.sections import sections

_MARK = '<meta name="generator" content="Talik {}">'
_LABELS = {
    "synthetic": "Synthetic: the inputs of this run are generated, and stand for no real place.",
    "calibrated": "Calibrated: parameters were fitted to observations, so only a validation period's scores test them.",
}


def write_report(results: Results, path: Path) -> None:
    """Write report.html."""
    _write(runs_of(results), path, "report")


def write_comparison(first: Results, second: Results, path: Path, folders: list[str], cases: list[Any]) -> None:
    """Write the page of two runs. `cases` holds the content of both cases, or nothing."""
    runs = runs_of(first, second)
    settings = tables.settings_table(*cases) if cases else None
    _write(runs, path, "comparison", folders=folders, settings=settings, figures=tables.headline_table(runs))


def kind_of_page(path: Path) -> str | None:
    """`report` or `comparison` if Talik drew this file."""
    with path.open("rb") as file:
        head = file.read(400)
    return next((kind for kind in ("report", "comparison") if _MARK.format(kind).encode() in head), None)


def _write(runs: list[Run], path: Path, kind: str, **content: Any) -> None:
    loader = jinja2.PackageLoader("talik.report", "")
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"number": tables.number, "moment": _moment}
    # The user's own style must not change the page. Titles at a fixed height need no measuring.
    with matplotlib.style.context(["default", {"axes.titley": 1.0}]):
        parts = sections(runs)
    page = environment.get_template("report.html").render(
        mark=_MARK.format(kind),
        runs=runs,
        notices=_notices(runs),
        headline=totals.headline(runs),
        sections=parts,
        **content,
    )
    for run in runs:
        run.results.fields.close()  # so that another run may replace the file
    with replacing(path) as file:
        file.write(page.encode("utf-8", "replace"))


def _moment(time: Any) -> str:
    stamp = pd.Timestamp(time)
    return f"{stamp.day} {stamp:%b %Y}" + f", {stamp:%H:%M}" * bool(stamp.hour)


def _notices(runs: list[Run]) -> list[str]:
    notices = []
    for run in runs:
        summary = run.summary
        if summary["status"] != "finished":
            reached = (
                f"It reached {_moment(run.span[1])}" if run.hours else "It ended before its first hour was recorded"
            )
            aim = f"and was to end on {_moment(summary['end'])}"
            notices.append(run.named(f"This run is incomplete. {reached}, {aim}. Status: {summary['status']}"))
    for key, text in _LABELS.items():
        if letters := [run.letter for run in runs if run.summary.get(key)]:
            notices.append(f"{' and '.join(letters)}: {text}".removeprefix(": "))
    if len({run.span for run in runs}) > 1:
        axes = ", and each has its own time axis" * (len(by_period(runs)) > 1)
        notices.append(f"The runs cover different periods{axes}. Budgets and scores are of each run's own period.")
    if len({(run.summary["cells"], run.summary["resolution_m"], run.area) for run in runs}) > 1:
        notices.append("The runs have different grids.")
    return notices
