"""The page's budgets and ratios as bars."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from talik.report import totals
from talik.report.runs import Run, pretty_units
from talik.report.sheet import FONT, add_legend, new_figure, place
from talik.report.tables import number

_WIDTH, _LEFT, _ROW = 7.5, 3.0, 0.2  # inches


def budgets(runs: list[Run]) -> Figure | None:
    """For each substance, what crossed the boundary and what each store gained."""
    endings = {"boundary": "", "storage_change": " (store)", "unmeasured": " (unmeasured)"}
    charts = {
        f"{substance.capitalize()} ({pretty_units(units)}); gains are positive": {
            name + ending: values
            for part, ending in endings.items()
            for name, values in totals.budget_terms(runs, substance, part).items()
        }
        for substance, units in totals.substances(runs).items()
    }
    return _charts(runs, {label: terms for label, terms in charts.items() if terms}, [])


def ratios(runs: list[Run]) -> Figure | None:
    """The runs' ratios beside those of DOCDM's paper."""
    terms = {each.name: [*each.values, *(each.published or (None, None))] for each in totals.ratios(runs)}
    return _charts(runs, {"Per cent": terms} if terms else {}, [("DOCDM, 1976", "0.75"), ("DOCDM, 2004", "0.5")])


def _charts(
    runs: list[Run], charts: dict[str, dict[str, list[float | None]]], others: list[tuple[str, str]]
) -> Figure | None:
    if not charts:
        return None
    series = [(run.letter or "This run", run.colour) for run in runs] + others
    heights = [_ROW * len(terms) * (0.75 * len(series) + 0.25) for terms in charts.values()]
    figure, top = new_figure(runs, _WIDTH, sum(heights) + 0.85 * len(charts)), 0.3
    for (label, terms), height in zip(charts.items(), heights, strict=True):
        axis = place(figure, _LEFT, top, _WIDTH - _LEFT - 0.2, height)
        _bars(axis, terms, series)
        axis.set_xlabel(label, size=FONT, parse_math=False)
        top += height + 0.85
    return figure


def _bars(axis: Axes, terms: dict[str, list[float | None]], series: list[tuple[str, str]]) -> None:
    thickness = 0.8 / len(series)
    for at, (label, colour) in enumerate(series):
        values = [each[at] for each in terms.values()]
        places = np.arange(len(terms)) - 0.4 + (at + 0.5) * thickness
        bars = axis.barh(places, [value or 0.0 for value in values], thickness, color=colour, label=label)
        axis.bar_label(bars, [number(value) for value in values], padding=3, size=FONT - 2.0)
    axis.set_yticks(range(len(terms)), list(terms), parse_math=False)
    axis.axvline(0.0, color="0.3", linewidth=0.7)
    axis.margins(x=0.17)
    axis.set_ylim(len(terms) - 0.5, -0.5)
    if len(series) > 1:
        add_legend(axis)
