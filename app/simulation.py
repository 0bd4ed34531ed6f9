"""Runs a case from its inputs to its report."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from time import perf_counter
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from talik.assembly import Model, assemble
from talik.case import load_case, write_case
from talik.core.errors import InputError
from talik.examples import DEFAULT_EXAMPLE, write_example
from talik.output.checkpoint import CHECKPOINT, Checkpoint, read_checkpoint
from talik.output.folder import check_flags, check_folder, is_unfinished, prepare_folder
from talik.output.results import Results, open_results
from talik.report.page import write_report
from talik.restart import unsavable
from talik.stepping import Show, Stepper


def run(
    case: str | Path | Mapping[str, Any] | None = None,
    output: str | Path | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: bool = False,
) -> Results:
    """Run a case and return its results.

    Args:
        case: A case file, or its content as a mapping. By default, the built-in synthetic basin.
        output: The folder to write. Without one, the results are returned in memory and no file is kept.
        changes: Values that replace those of the case, such as {"snowpack.fresh_albedo": 0.8}.
        overwrite: Whether results already in `output` may be replaced.
        resume: Whether to go on from the checkpoint in `output`. Without one there, the run begins again.
        progress: Whether to show a progress bar.

    Raises:
        InputError: The case, a file that it names or the output folder is at fault.
        SolverError: The numerics failed. What was written until then stays readable.
        KeyboardInterrupt: Ctrl-C or SIGTERM stopped the run, after it saved a checkpoint.
    """
    check_flags(output, overwrite, resume)
    if output is None:
        with tempfile.TemporaryDirectory(prefix="talik-") as scratch:
            return run(case, scratch, changes=changes, progress=progress).in_memory()
    folder, started = Path(output).resolve(), perf_counter()
    case_file = None if case is None or isinstance(case, Mapping) else Path(case)
    checkpoint = read_checkpoint(folder / CHECKPOINT) if resume and (folder / CHECKPOINT).exists() else None
    # A run that ended before its first checkpoint can only begin again.
    check_folder(folder, overwrite or bool(checkpoint) or (resume and is_unfinished(folder)), case_file)
    with progress_bar(progress) as show:
        show("Reading inputs, and compiling on a first run", None)
        if case is None:
            case = write_example(DEFAULT_EXAMPLE, folder / "synthetic-inputs", overwrite=True)
        with closing(assemble(load_case(case, changes))) as model:
            if resume and (others := unsavable(model.coupler)):
                raise InputError(f"--resume: Talik cannot save {', '.join(others)}. Run it again with --overwrite.")
            step_into(folder, model, checkpoint, started, show)
        show("Drawing the report", None)
        results = open_results(folder)
        write_report(results, folder / "report.html")
    return results


def step_into(folder: Path, model: Model, checkpoint: Checkpoint | None, started: float, show: Show) -> None:
    """Run a model to its end, from a checkpoint or into a cleared folder."""
    stepper = Stepper(model, folder, started, checkpoint)
    if checkpoint is None:
        prepare_folder(folder, model.case.model_dump())
        write_case(model.case, folder)
    stepper.run(show)


@contextmanager
def progress_bar(is_shown: bool) -> Iterator[Show]:
    """Yields a function that shows a text and, where it is known, the share that is done."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console, transient=True, disable=not (is_shown and console.is_terminal)) as bar:
        task, tenths = bar.add_task("", total=None), 0

        def show(text: str, done: float | None) -> None:
            nonlocal tenths
            bar.update(task, description=text, total=None if done is None else 1.0, completed=done)
            # A log file gets a line for each tenth in place of a bar.
            if is_shown and not console.is_terminal and (done is None or int(10 * done) > tenths):
                tenths = int(10 * (done or 0.0))
                console.print(text if done is None else f"{done:4.0%}  {text}", highlight=False)

        yield show
