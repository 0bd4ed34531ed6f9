"""How Talik compiles its numerics, and the array types that they take."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
# One row of a structured array, whose fields a kernel reads as attributes, and an array of them.
Record: TypeAlias = Any
Records: TypeAlias = Any

Function = TypeVar("Function", bound=Callable[..., Any])


# Reference counting is off, since threads that share arrays would fight over their counters; so no
# kernel can allocate. The two liberties with arithmetic keep NaN and the order of sums intact.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {"arcp", "contract"},
}


def kernel(function: Function) -> Function:
    """Let compiled code call this function. Called from Python, it stays plain Python."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def compiled_sum(function: Function) -> Function:
    """As `compiled`, but its sums may be taken several lanes at a time."""
    return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS | {"fastmath": {"reassoc"}})(function))


def machine_code(function: Function, *arguments: Any) -> Function:
    """A compiled function for arguments of just these types. Numba's own check of them costs more than a small step."""
    if not hasattr(function, "compile"):  # NUMBA_DISABLE_JIT
        return function
    return cast(Function, function.compile(tuple(map(numba.typeof, arguments))))


class Calls:
    """Calls compiled functions whose arguments have the same types every time."""

    def __init__(self) -> None:
        self._code: dict[Callable[..., Any], Callable[..., Any]] = {}

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call the function's `machine_code`, as found at the first call."""
        if (code := self._code.get(function)) is None:
            code = self._code[function] = machine_code(function, *arguments)
        return code(*arguments)


def records(shape: int | tuple[int, ...], names: str | list[str]) -> Records:
    """A zeroed structured array with one float field for each name."""
    listed = names.split() if isinstance(names, str) else names
    return np.zeros(shape, dtype=[(name, np.float64) for name in listed])


def columns_of(prefix: str, table: Records, names: str) -> dict[str, Array]:
    """Views of some fields of a structured array, named for a checkpoint."""
    return {f"{prefix}.{name}": table[name] for name in names.split()}
