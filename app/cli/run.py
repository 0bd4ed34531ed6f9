"""`talik run`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from talik.cli._options import CaseFile, Changes, parse_changes


def command(
    case: CaseFile = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the results.")] = Path("talik-output"),
    changes: Changes = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace results that are in the folder.")] = False,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the folder's last checkpoint.")] = False,
) -> None:
    """Run a case, and write its results and report."""
    from talik.interrupts import Stopped
    from talik.overview import describe_run
    from talik.simulation import run

    try:
        results = run(case, output, changes=parse_changes(changes), overwrite=overwrite, resume=resume, progress=True)
    except Stopped as stop:
        print(stop, file=sys.stderr)
        raise typer.Exit(128 + stop.signal_number) from None  # the shell's code for that signal
    print(*describe_run(results.summary), f"Open {output / 'report.html'}", sep="\n")
