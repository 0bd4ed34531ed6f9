"""The cost of the whole default chain on one thread: against VIC, for one cell, and by component."""

import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks.timing import time_run
from benchmarks.vic import find_vic, vic_cost
from talik.assembly import assemble
from talik.case import load_case
from talik.examples import write_example


def against_vic() -> dict[str, float]:
    """The built-in example, with VIC timed just before and just after it."""
    vic = find_vic()
    before = vic_cost(*vic) if vic else 0.0
    with tempfile.TemporaryDirectory() as folder:
        run = time_run(write_example("synthetic-basin", Path(folder)))
    figures = {"whole_run_seconds": run.usage.seconds, "microseconds_per_cell_hour": run.per_cell_hour}
    if vic:
        theirs = min(before, vic_cost(*vic))
        figures |= {"vic_microseconds_per_tile_hour": theirs, "times_faster_than_vic": theirs / run.per_cell_hour}
    return figures


def one_cell() -> dict[str, float]:
    """A year at the built-in site, the median of five runs. The cell's own work is included."""
    with tempfile.TemporaryDirectory() as folder:
        case = write_example("synthetic-site", Path(folder))
        return {"microseconds_per_hour": median(time_run(case, {"spinup.years": 0}).per_cell_hour for _ in range(5))}


def by_component() -> dict[str, float]:
    """Each component's percentage of a year of the built-in example, without output. Set NUMBA_NUM_THREADS=1."""
    with tempfile.TemporaryDirectory() as folder:
        model = assemble(load_case(write_example("synthetic-basin", Path(folder))))
    model.coupler.advance()
    seconds: Counter[str] = Counter()

    def timed(name: str, update: Callable[[], None]) -> Callable[[], None]:
        def run() -> None:
            started = perf_counter()
            update()
            seconds[name] += perf_counter() - started

        return run

    for component in model.components:
        component.update = timed(component.section, component.update)
    advance = timed("all", model.coupler.advance)
    while model.coupler.time < model.case.period.total_seconds:
        advance()
    total = seconds.pop("all")
    seconds["exchange_and_audit"] = total - seconds.total()
    return {name: 100.0 * each / total for name, each in seconds.items()}
