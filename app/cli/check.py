"""`talik check`."""

import tempfile
from contextlib import closing
from pathlib import Path

from talik.cli._options import CaseFile, Changes, parse_changes


def command(case: CaseFile = None, changes: Changes = None) -> None:
    """Validate a case, and show what was read and how it is wired."""
    from talik.assembly import assemble
    from talik.case import load_case
    from talik.examples import DEFAULT_EXAMPLE, write_example
    from talik.output.recorder import Recorder
    from talik.overview import describe_model, describe_wiring

    with tempfile.TemporaryDirectory(prefix="talik-") as scratch:
        loaded = load_case(case or write_example(DEFAULT_EXAMPLE, Path(scratch)), parse_changes(changes))
        model = assemble(loaded, lambda members: print("Wiring", *describe_wiring(members), sep="\n", flush=True))
    with closing(model):
        Recorder(model.case, model.domain, model.coupler)  # checks the variables that the case asks for
        lines = describe_model(model)
    print(*lines, "The case is ready to run.", sep="\n")
