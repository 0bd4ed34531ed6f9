"""`talik report`."""

from pathlib import Path
from typing import Annotated

import typer


def command(folder: Annotated[Path, typer.Argument(help="The results of a run.")]) -> None:
    """Draw the report of a run again."""
    from talik.output.results import open_results
    from talik.report.page import write_report

    write_report(open_results(folder), folder / "report.html")
    print(f"Open {folder / 'report.html'}")
