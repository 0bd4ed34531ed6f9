"""calibrated.yaml: the user's own case with the fitted values, fit to run from any folder."""

import os
import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import yaml

from talik.calibration.problem import Problem
from talik.calibration.space import Draft, Values
from talik.core.config import expand_variables
from talik.coupler.foreign.settings import Swap
from talik.output.folder import files_named_in

CALIBRATED = "calibrated.yaml"
_HEADING = "# Calibrated by `talik calibrate`. The fitted values are in SI units.\n"
_LEADING_VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?\}")


def calibrated_text(problem: Problem, values: Values) -> str:
    """The file's content. Its calibration section would go on from these values, within the same limits."""
    free = {}
    for axis, value in zip(problem.space.axes, values, strict=True):
        entry = problem.settings.parameters[axis.key].model_dump(exclude_defaults=True, exclude={"start"})
        if "factor" in entry and value > 0.0:
            # Rounded inwards, so that a bound at the parameter's own limit stays valid.
            low, high = axis.low / value * (1.0 + 2e-5), axis.high / value * (1.0 - 2e-5)
            entry["factor"] = [float(f"{min(low, 1.0):.6g}"), float(f"{max(high, 1.0):.6g}")]
        free[axis.key] = entry["bounds"] if entry.keys() == {"bounds"} else entry
    draft = problem.space.draft_at(values).changed({"calibration.calibrated": True, "calibration.parameters": free})
    if title := draft.content.get("title"):
        title = re.sub(r"\b(un|not )calibrated", "calibrated", str(title), flags=re.IGNORECASE)
        draft = draft.changed({"title": title if "calibrated" in title.lower() else f"{title} (calibrated)"})
    content = _anchored(draft)
    return _HEADING + yaml.safe_dump(content, sort_keys=False, allow_unicode=True, width=110, default_flow_style=None)


def _anchored(draft: Draft) -> Any:
    case = draft.load()
    files = set(files_named_in(case.model_dump()))
    swaps = case.swaps | {"infiltration": case.infiltration} | {f"attach.{k}": each for k, each in case.attach.items()}
    for key, swap in swaps.items():
        if isinstance(swap, Swap) and swap.path:
            draft = draft.changed({f"{key}.model": swap.model, f"{key}.path": swap.path})

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: plain(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [plain(each) for each in value]
        if isinstance(value, str | Path):
            return _anchored_path(str(value), draft.folder, files)
        return str(value) if isinstance(value, date) else value.item() if hasattr(value, "item") else value

    return plain(draft.content)


def _anchored_path(text: str, folder: Path, files: set[Path]) -> str:
    """A text that names one of the case's files, made to name it from anywhere. Variables stay."""
    try:
        path = (folder / Path(expand_variables(text)).expanduser()).resolve()
    except (ValueError, OSError, RuntimeError):
        return text
    is_pattern = "*" in text and any(file.match(str(path).replace("[", "[[]")) for file in files)
    if not (path in files or is_pattern) or text.startswith("~"):
        return text
    if variable := _LEADING_VARIABLE.match(text):
        if os.environ.get(variable[1]) or not variable[2] or variable[2].startswith("~"):
            return text if Path(expand_variables(text)).expanduser().is_absolute() else (folder / text).as_posix()
        return f"${{{variable[1]}:-{(folder / variable[2]).resolve().as_posix()}}}{text[variable.end() :]}"
    return (folder / text if "${" in text else path).as_posix()
