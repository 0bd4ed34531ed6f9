"""Reading YAML settings into validated models, with errors that name the line and the cure."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

import yaml
from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, ValidationInfo, model_validator
from pydantic_core import PydanticCustomError

from talik.core.errors import InputError, suggest
from talik.core.text_files import UNREADABLE, read_text

_VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?\}")
_LONGEST_TEXT, _MOST_VALUES, _DEEPEST_NESTING = 2_000_000, 200_000, 30


class Settings(BaseModel):
    """A section of a case or a component's config. Unknown keys are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if given is None:  # a heading with nothing under it
            return {}
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                context = {"key": str(key), "cure": suggest(str(key), cls.model_fields)}
                raise PydanticCustomError("unknown_key", "unknown key. {cure}", context)
        return given


Model = TypeVar("Model", bound=Settings)


def expand_variables(text: str) -> str:
    """A path with ${NAME} and ${NAME:-default} filled in from the environment."""

    def expand(match: re.Match[str]) -> str:
        name, default = match.groups()
        value = os.environ.get(name)
        if value:
            # A relative folder in the environment means what it means to the shell.
            return str(Path(value).resolve()) if match.start() == 0 and Path(value).is_dir() else value
        if default is None:
            raise ValueError(f"the environment variable {name} is not set. Set it, or write the path in full.")
        return default

    return _VARIABLE.sub(expand, text)


def resolve_file(path: Path | str, info: ValidationInfo) -> Path:
    """An existing file, with variables expanded, relative to the file that names it."""
    folder = (info.context or {}).get("folder", Path.cwd())
    resolved = (folder / Path(expand_variables(str(path))).expanduser()).resolve()
    if not resolved.is_file():
        names = _VARIABLE.findall(str(path))
        cure = f"Set {names[0][0]} or correct the path" if names else "Correct the path"
        raise ValueError(f"there is no file {resolved}. {cure}; a relative one starts from {folder}.")
    return resolved


ExistingFile = Annotated[Path, AfterValidator(resolve_file)]


class _Loader(yaml.SafeLoader):
    """Safe YAML that refuses a repeated key and leaves dates as text, for the models to check."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"'{key.value}' is given twice; keep one", problem_mark=key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda loader, node: node.value)


def _require_modest(text: str, source: str) -> None:
    """Refuse a text too long, too deep or, once its aliases are followed, too large to be anyone's settings."""
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{source}: it is over {_LONGEST_TEXT:,} characters long. Give a case, not a data file.")
    sizes: dict[str | None, float] = {}
    levels: list[tuple[str | None, float]] = []  # each open collection's anchor, and the count before it
    count = 0.0
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            levels.append((event.anchor, count))
            sizes[event.anchor] = float("inf")  # until it ends, an alias to it would hold itself
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = levels.pop()
            sizes[anchor] = count - before
        count += sizes.get(event.anchor, 1.0) if isinstance(event, yaml.AliasEvent) else 1.0
        if len(levels) > _DEEPEST_NESTING or count > _MOST_VALUES:
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(
                f"{source}, line {line}: settings may nest {_DEEPEST_NESTING} deep and hold "
                f"{_MOST_VALUES:,} values, aliases included. Simplify them."
            )


def parse_yaml(text: str, source: str) -> Any:
    """The content of a YAML text."""
    try:
        _require_modest(text, source)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{source}{line}: {error.problem}. Write `key: value` lines, indented with spaces.") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{source}: this cannot be read as YAML. Save it as plain text in UTF-8.") from None


def load_settings(model: type[Model], path: Path, changes: Mapping[str, Any] | None = None) -> Model:
    """Read and validate a YAML file, after applying `changes` such as {"weather.elevation": 300}."""
    content, text = read_settings(path)
    return validate_settings(model, content, changes, folder=path.resolve().parent, source=str(path), text=text)


def read_settings(path: Path) -> tuple[dict[str, Any], str]:
    """A YAML file's content as the user wrote it, and its text."""
    text = read_text(path)
    content = parse_yaml(text, str(path))
    if UNREADABLE in str(content):  # in a comment it does no harm
        line = text[: text.rindex(UNREADABLE)].count("\n") + 1
        raise InputError(f"{path}, line {line}: a letter here is in an unknown code page. Save the file as UTF-8.")
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path}: expected `key: value` lines. `talik example` writes a case to start from.")
    return content or {}, text


def validate_settings(
    model: type[Model],
    content: Mapping[str, Any],
    changes: Mapping[str, Any] | None = None,
    *,
    folder: Path | None = None,
    source: str = "settings",
    text: str = "",
) -> Model:
    """Validate settings whose relative paths start from `folder`. `text` is their YAML, for line numbers."""
    changed = with_changes(content, changes or {})
    try:
        return model.model_validate(changed, context={"folder": folder or Path.cwd()})
    except ValidationError as error:
        problems = (_describe(problem, source, text, changes or {}) for problem in error.errors())
        raise InputError("\n".join(dict.fromkeys(problems))) from None


def with_changes(content: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with values replaced by their dotted keys. A number picks an entry of a list, counted from 0."""
    changed = dict(content)
    for dotted, value in changes.items():
        changed = _with_change(changed, dotted.split("."), value, dotted)
    return changed


def _with_change(section: Any, keys: list[str], value: Any, dotted: str) -> Any:
    if not keys:
        return value
    if isinstance(section, list | tuple) and keys[0].isdecimal():
        entries, index = list(section), int(keys[0])
        if index >= len(entries):
            raise InputError(f"{dotted}: that list has no entry {index}. It has {len(entries)}, counted from 0.")
        entries[index] = _with_change(entries[index], keys[1:], value, dotted)
        return entries
    copy = dict(section) if isinstance(section, Mapping) else {}
    key, rest = split_key(copy, keys)
    copy[key] = _with_change(copy.get(key), rest, value, dotted)
    return copy


def split_key(section: Mapping[Any, Any], keys: list[str]) -> tuple[Any, list[str]]:
    """The section's key that these begin with, which may be a number or hold dots itself, and those left over."""
    known = {str(key): key for key in section}
    count = next((count for count in range(len(keys), 1, -1) if ".".join(keys[:count]) in known), 1)
    return known.get(".".join(keys[:count]), keys[0]), keys[count:]


def _describe(problem: Any, source: str, text: str, changes: Mapping[str, Any]) -> str:
    keys = [str(key) for key in problem["loc"]]
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "unknown_key":
        keys.append(problem["ctx"]["key"])
    elif problem["type"] == "missing":
        message = f"this key is missing. Add `{keys[-1]}:` with its value."
    elif problem["type"] in ("model_type", "dict_type"):
        message = f"expected `key: value` entries, not {problem['input']!r}."
    elif problem["type"] != "value_error":
        message = f"{message.replace('Input', 'the value', 1)}, not {problem['input']!r}."
    dotted = ".".join(keys)
    if any(f"{change}.".startswith(f"{dotted}.") or dotted.startswith(f"{change}.") for change in changes):
        place = f"{source}, as changed"
    else:
        line = _line_of(text, keys)
        place = f"{source}, line {line}" if line else source
    return f"{place}: {dotted}: {message}" if dotted else f"{place}: {message}"


def _line_of(text: str, keys: list[str]) -> int | None:
    """The line of the deepest of these nested keys that the YAML text holds."""
    node, line = yaml.compose(text, _Loader), None
    for wanted in keys:
        entries = node.value if isinstance(node, yaml.MappingNode) else []
        found = [(key, value) for key, value in entries if key.value == wanted]
        if not found:
            break
        line, node = found[0][0].start_mark.line + 1, found[0][1]
    return line
