"""How well simulated values fit observed ones. A score that is not defined is NaN."""

import numpy as np
from numpy.typing import ArrayLike

from talik.core.kernels import Array


def nash_sutcliffe(simulated: ArrayLike, observed: ArrayLike) -> float:
    """Nash and Sutcliffe's efficiency wherever there is an observation."""
    ours, theirs = _known(simulated, observed)
    return float(1.0 - np.mean((ours - theirs) ** 2) / theirs.var()) if varies(theirs) else np.nan


def kling_gupta(simulated: ArrayLike, observed: ArrayLike) -> float:
    """Kling and Gupta's efficiency, in its form of 2009, wherever there is an observation."""
    ours, theirs = _known(simulated, observed)
    if not varies(theirs) or theirs.mean() == 0.0:
        return np.nan
    return float(1.0 - np.linalg.norm(kling_gupta_errors(ours, theirs)))


def kling_gupta_errors(simulated: Array, observed: Array) -> Array:
    """How far the correlation, the ratio of the spreads and that of the means are from 1."""
    correlation = np.mean(standardised(simulated) * standardised(observed))
    return np.array([correlation, simulated.std() / observed.std(), simulated.mean() / observed.mean()]) - 1.0


def standardised(values: Array) -> Array:
    """Departures from the mean over their spread. A constant has none, and so correlates with nothing."""
    return (values - values.mean()) / values.std() if varies(values) else 0.0 * values


def varies(values: Array) -> bool:
    """Whether the values differ at all. Their variance would not tell, for its rounding."""
    return values.size > 0 and bool(np.ptp(values) > 0.0)


def score(simulated: Array, observed: Array) -> dict[str, float | None]:
    """Every score of some pairs, with None for one that is not defined. Bias is simulated less observed."""
    errors = simulated - observed if observed.size else np.array([np.nan])
    scores = {
        "nse": nash_sutcliffe(simulated, observed),
        "kge": kling_gupta(simulated, observed),
        "bias": float(errors.mean()),
        "rmse": float(np.sqrt(np.mean(errors**2))),
    }
    return {name: value if np.isfinite(value) else None for name, value in scores.items()} | {"count": observed.size}


def _known(simulated: ArrayLike, observed: ArrayLike) -> tuple[Array, Array]:
    ours, theirs = np.asarray(simulated, dtype=float), np.asarray(observed, dtype=float)
    return ours[np.isfinite(theirs)], theirs[np.isfinite(theirs)]
