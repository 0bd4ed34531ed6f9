"""`talik example`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    name: Annotated[str | None, typer.Argument(help="The example to write. Without one, list them.")] = None,
    folder: Annotated[Path | None, typer.Argument(help="Where to write it; by default, under its name.")] = None,
) -> None:
    """List the examples, or write one out to edit."""
    from talik.examples import EXAMPLES, write_example

    if name is None:
        print(*(f"{each:17}{description}" for each, description in EXAMPLES.items()), sep="\n")
    else:
        print(f"Wrote {write_example(name, folder or Path(name))}. Run it with `talik run` and that path.")
