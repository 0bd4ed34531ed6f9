"""The output folder: nothing in it is replaced unless the user says so."""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from talik.core.errors import InputError

HEADING = b"# The case as it ran, with every default filled in.\n"
# Of a cut run until it is joined: its record, and what a sub-basin's folder holds besides results.
CUT, OUTFLOW, START_STATE, END_STATE = "subbasins/cut.json", "outflow.bin", "start.nc", "end.nc"
RESULT_FILES = (
    "checkpoint.nc",  # first, so that it never outlives the files that it continues
    CUT,
    "case.yaml",
    "outlet.csv",
    "pathways.csv",
    "gauges.csv",
    "basin.csv",
    "fields.nc",
    "profiles.nc",
    "observations.csv",
    "summary.json",
    "report.html",
)


def check_flags(output: str | Path | None, overwrite: bool, resume: bool) -> None:
    """Stop if the choices about the folder contradict each other."""
    if resume and output is None:
        raise InputError("There is nothing to resume without a folder. Give `output`.")
    if resume and overwrite:
        raise InputError("--resume keeps the results in the folder, and --overwrite replaces them. Pass only one.")


def check_folder(folder: Path, overwrite: bool, case_file: Path | None) -> None:
    """Stop if running into this folder would lose anything."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give a folder for the results.")
    is_a_run = (folder / "summary.json").exists() or (folder / "outlet.csv").exists()
    if case_file and case_file.resolve() in (folder, folder / "case.yaml") and not is_a_run:
        raise InputError(f"The results would replace your case, {folder / 'case.yaml'}. Give another folder with -o.")
    if not overwrite and (present := [name for name in RESULT_FILES if (folder / name).exists()]):
        raise InputError(
            f"{folder} already holds {', '.join(present)}. Give another folder with -o, or pass --overwrite."
            + " To go on with that run, pass --resume."
            * (present[0] in RESULT_FILES[:2] and "report.html" not in present)
        )


def prepare_folder(folder: Path, case: Any) -> None:
    """Make the folder, and clear old results so that none can pass for new. `case` is its content."""
    for path in files_named_in(case):
        if path.parent == folder and path.name in RESULT_FILES:
            raise InputError(f"The results would replace an input, {path}. Give another folder with -o.")
    folder.mkdir(parents=True, exist_ok=True)
    clear_results(folder)


def clear_results(folder: Path) -> None:
    """Remove what a run writes, and nothing else."""
    for name in RESULT_FILES:
        (folder / name).unlink(missing_ok=True)
    clear_subbasins(folder)


def subbasin_folder(folder: Path, number: int) -> Path:
    """Where one sub-basin of a cut run writes."""
    return (folder / CUT).with_name(str(number))


def clear_subbasins(folder: Path) -> None:
    """Remove the working files of a cut run. A folder stays if the user has put files in it."""
    (folder / CUT).unlink(missing_ok=True)
    parts = [part for part in (folder / CUT).parent.glob("*") if part.name.isdecimal() and part.is_dir()]
    for part in parts:
        for name in (*RESULT_FILES, OUTFLOW, START_STATE, END_STATE):
            (part / name).unlink(missing_ok=True)
            (part / f".{name}.partial").unlink(missing_ok=True)
    for emptied in (*parts, (folder / CUT).parent):
        with suppress(OSError):
            emptied.rmdir()


@contextmanager
def sole_use_of(folder: Path) -> Iterator[None]:
    """Make the folder, and wait until no other process writes to it. A worker may outlive the run that it served."""
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        with suppress(ImportError, OSError):  # Windows, and file systems without locks
            import fcntl

            handle = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, handle)
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield


def files_named_in(content: Any) -> list[Path]:
    """Every path in a case's content."""
    if isinstance(content, dict | list | tuple):
        parts = content.values() if isinstance(content, dict) else content
        return [path for part in parts for path in files_named_in(part)]
    return [content] if isinstance(content, Path) else []


def is_unfinished(folder: Path) -> bool:
    """Whether the folder holds the start of a run that never came to its end."""
    try:
        return json.loads((folder / "summary.json").read_text("utf-8"))["status"] != "finished"
    except FileNotFoundError:
        return not (folder / "case.yaml").is_file() or (folder / "case.yaml").read_bytes()[: len(HEADING)] in (
            b"",
            HEADING,
        )
    except (ValueError, KeyError, TypeError):
        return False
