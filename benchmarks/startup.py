"""How long a user waits before anything happens."""

import sys
import tempfile
from pathlib import Path

from benchmarks.timing import time_program
from talik.examples import write_example

_FIRST_STEP = """\
import os, sys
import talik.cli, talik.simulation
from talik.assembly import assemble
from talik.case import load_case
assemble(load_case(sys.argv[1])).coupler.advance()
os._exit(0)
"""


def measure() -> dict[str, float]:
    """Seconds from the start of Python: to the help, and to the end of the built-in example's first hour."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", _FIRST_STEP, write_example("synthetic-basin", Path(folder) / "case")]
        cold, warm = (time_program(command, NUMBA_CACHE_DIR=f"{folder}/cache").seconds for _ in range(2))
    return {
        "help_seconds": time_program([sys.executable, "-m", "talik", "--help"]).seconds,
        "first_step_seconds": warm,
        "first_step_with_compilation_seconds": cold,
    }
