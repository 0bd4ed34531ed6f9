"""The tables of the page, as text."""

from dataclasses import dataclass, field
from math import floor, isfinite, log10
from typing import Any

from talik.output.summary import CLOSURE_TOLERANCE
from talik.report import totals
from talik.report.runs import Run, pretty_units
from talik.report.series import PATHWAYS

_PERIODS = {"all": "Whole run", "calibration": "Calibration", "validation": "Validation"}


@dataclass(frozen=True)
class Row:
    """A name and its cells. Without cells it is a `heading` or a `remark` across the table."""

    name: str
    cells: list[str] = field(default_factory=list)
    kind: str = ""
    colour: str = ""


@dataclass(frozen=True)
class Table:
    """The first heading stands over the rows' names."""

    caption: str
    headings: list[str]
    rows: list[Row]


def number(value: float | None, style: str = "", sign: str = "") -> str:
    """Three significant digits, unless a style is given."""
    if value is None or not isfinite(value):
        return "n/a"
    if abs(value) >= 1e7 or (not style and 0.0 < abs(value) < 1e-3):
        style = ".1e"
    elif not style:
        style = f",.{max(2 - floor(log10(abs(value))), 0)}f" if value else ".0f"
    text = format(value, f"{sign if value else ''}z{style}")
    return text.replace("-", "\N{MINUS SIGN}")


def headline_table(runs: list[Run]) -> Table:
    """The main figures of two runs, and their difference."""
    rows = []
    for name, units, (first, second) in totals.headline(runs):
        change = None if first is None or second is None else second - first
        rows.append(Row(f"{name} ({units})", [number(first), number(second), number(change, sign="+")]))
    return Table("", ["", "A", "B", "B less A"], rows)


def score_table(runs: list[Run], name: str) -> Table:
    """Each period's scores for one series, under a heading that says whether the run was calibrated."""
    rows = []
    for run in runs:
        if scores := run.summary.get("scores", {}).get(name):
            units = pretty_units(next(iter(scores.values()))["units"])
            units = units.replace(" ", "\N{NO-BREAK SPACE}")
            kind = "Calibrated" if run.summary.get("calibrated") else "Uncalibrated"
            rows.append(Row(run.named(f"{kind} scores; bias and RMSE in {units}"), kind="heading"))
            for period, each in scores.items():
                cells = [number(each["nse"], ".2f"), number(each["kge"], ".2f"), number(each["bias"], sign="+")]
                rows.append(Row(_PERIODS.get(period, period), [*cells, number(each["rmse"]), f"{each['count']:,}"]))
    return Table("", ["Period", "NSE", "KGE", "Bias", "RMSE", "Count"], rows)


def pathway_table(runs: list[Run]) -> Table:
    """What each pathway brought, its share, and the concentration that this makes."""
    factors, per = totals.time_factors(runs)
    rows = []
    for run, factor in zip(runs, factors, strict=True):
        water, doc = totals.pathway_totals(run)
        if run.letter and water:
            rows.append(Row(run.letter, kind="heading"))
        for name in reversed(water):
            cells = []
            for amounts in (water, doc):
                share = totals.quotient(amounts.get(name), sum(amounts.values()), 100.0)
                amount = number(factor * amounts[name] if name in amounts else None)
                cells.append(amount if share is None else f"{amount} ({number(share, '.0f')}\N{NO-BREAK SPACE}%)")
            cells.append(number(totals.quotient(doc.get(name), water[name], 1e3)))
            rows.append(Row(name.removesuffix("_flow").capitalize(), cells, colour=PATHWAYS[name]))
    return Table("", ["Pathway", f"Water\n(mm{per})", f"DOC\n(g m⁻²{per})", "DOC\n(mg L⁻¹)"], rows)


def ratio_table(runs: list[Run]) -> Table:
    """The runs' ratios beside the paper's."""
    rows = [
        Row(
            each.name,
            [*map(number, each.values), *(map("{:g}".format, each.published) if each.published else ("", ""))],
        )
        for each in totals.ratios(runs)
    ]
    return Table("", ["Per cent", *(run.letter or "This run" for run in runs), "DOCDM 1976", "DOCDM 2004"], rows)


def budget_tables(runs: list[Run]) -> list[Table]:
    """For each substance, its terms and how well they close."""
    tables = []
    for substance, units in totals.substances(runs).items():
        rows = []
        for part, heading in totals.BUDGET_PARTS.items():
            if terms := totals.budget_terms(runs, substance, part):
                rows.append(Row(heading, kind="heading"))
                rows += [Row(name, [number(value, ",.3f") for value in values]) for name, values in terms.items()]
        rows += _closure_rows(runs, substance)
        headings = ["", *(run.letter for run in runs)] if len(runs) > 1 else []
        tables.append(Table(f"{substance.capitalize()} ({pretty_units(units)})", headings, rows))
    return tables


def _closure_rows(runs: list[Run], substance: str) -> list[Row]:
    budgets = [run.summary["budgets"].get(substance, {}) for run in runs]
    rows, closures, is_open = [Row("Closure", kind="heading")], [], False
    for run, budget in zip(runs, budgets, strict=True):
        closure = run.summary["closure"].get(substance)
        if unseen := budget.get("unseen"):
            closure = budget["closure_of_seen_parts"]
            remark = (
                f"The whole is not measured. The audit cannot see {'; '.join(unseen)}. The last row is of the rest."
            )
            rows.append(Row(run.named(remark), kind="remark"))
        if budget and (closure is None or closure > CLOSURE_TOLERANCE):
            is_open = True
            rows.append(Row(run.named("This budget does not close."), kind="remark open"))
        closures.append(number(closure, ".1e"))
    rows.append(Row("Residual", [number(budget.get("residual"), ".1e") for budget in budgets]))
    return [*rows, Row("Over gross throughput", closures, "open" * is_open)]


def settings_table(first: Any, second: Any) -> Table:
    """The keys in which two cases differ."""
    one, two = _dotted(first), _dotted(second)
    rows = [Row(key, [one.get(key, ""), two.get(key, "")]) for key in one | two if one.get(key) != two.get(key)]
    return Table("", ["Key", "A", "B"], [row for row in rows if row.name != "title"])


def _dotted(content: Any, key: str = "") -> dict[str, str]:
    if not isinstance(content, dict):
        return {} if content is None else {key: f"{content:.6g}" if isinstance(content, float) else str(content)}
    parts = (_dotted(value, f"{key}.{name}" if key else str(name)) for name, value in content.items())
    return {name: text for part in parts for name, text in part.items()}
