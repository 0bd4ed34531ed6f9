"""The loss that a search lowers: the weighted mean of 1 less each score, written as a sum of squares."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from talik.core.errors import InputError, suggest
from talik.core.kernels import Array
from talik.observed.fit_settings import CalibrationSettings, Objective
from talik.observed.scores import kling_gupta, kling_gupta_errors, nash_sutcliffe, standardised, varies
from talik.observed.series import Series

Simulated = dict[str, Array]  # by series, a value for each observation

_LOG_OFFSET = 0.01  # of the observed mean, so that a dry day has a logarithm


@dataclass(frozen=True)
class Fit:
    """The objectives, and the only observations that a search sees: those of the calibration period."""

    objectives: tuple[Objective, ...]
    series: dict[str, Series]

    def scores(self, simulated: Simulated) -> dict[str, float]:
        """Each objective's score, under a name such as `discharge kge`."""
        return {
            f"{each.series} {each.score}": (kling_gupta if each.score == "kge" else nash_sutcliffe)(
                *self._pair(each, simulated)
            )
            for each in self.objectives
        }

    def residuals(self, simulated: Simulated, anchor: Simulated | None = None) -> Array:
        """Their squares sum to the loss. To differentiate them, name the values at which to do so as `anchor`."""
        parts, total = [], sum(each.weight for each in self.objectives)
        for each in self.objectives:
            ours, theirs = self._pair(each, simulated)
            if each.score == "kge":
                part = _kling_gupta_residuals(ours, theirs, (anchor or simulated)[each.series])
            else:
                part = (ours - theirs) / np.sqrt(theirs.size * theirs.var())
            parts.append(np.sqrt(each.weight / total) * part)
        return np.concatenate(parts)

    def _pair(self, objective: Objective, simulated: Simulated) -> tuple[Array, Array]:
        ours, theirs = simulated[objective.series], self.series[objective.series].observed
        if objective.score != "log_nse":
            return ours, theirs
        offset = _LOG_OFFSET * theirs.mean()
        return np.log(np.maximum(ours, 0.0) + offset), np.log(theirs + offset)


def _kling_gupta_residuals(simulated: Array, observed: Array, anchor: Array) -> Array:
    """1 - KGE is the length of three errors. These reweighted squares have its value and its slope at the anchor.

    One less the correlation is itself a sum of squares over the pairs, which shows the search its curvature.
    """
    errors, held = kling_gupta_errors(simulated, observed), kling_gupta_errors(anchor, observed)
    length = max(float(np.linalg.norm(held)), 1e-12)
    timing = standardised(simulated) - standardised(observed)
    timing *= np.sqrt(abs(held[0]) / (length * observed.size * (1 + varies(anchor))))
    return np.concatenate([timing, np.concatenate([errors[1:], held[1:]]) / np.sqrt(2.0 * length)])


def choose_fit(settings: CalibrationSettings, series: Mapping[str, Series]) -> Fit:
    """Check that every objective can be scored."""
    if spans := settings.spans().get("calibration"):
        series = {name: each.within(spans) for name, each in series.items()}
    objectives = settings.objectives or tuple(
        Objective(series=name, score="kge" if each.settings.quantity == "discharge" else "nse")
        for name, each in series.items()
    )
    for objective in objectives:
        place = f"calibration.objectives: {objective.series}"
        if objective.series not in series:
            raise InputError(f"{place} is not one of the observations. {suggest(objective.series, series)}")
        observed = series[objective.series].observed
        if not varies(observed):
            raise InputError(
                f"{place} has {observed.size} observations in the calibration period, and a score needs some that "
                "differ. Widen the period, or list the objectives without it."
            )
        if objective.score != "nse" and observed.min() < 0.0:
            raise InputError(f"{place} has values below zero, which {objective.score} cannot weigh. Use nse.")
    return Fit(objectives, {each.series: series[each.series] for each in objectives})
