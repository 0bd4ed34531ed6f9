"""pathways.csv: the outlet's water and DOC by the way that they reached a channel, by the hour."""

import numpy as np

from talik.core.constants import HOUR
from talik.core.tally import Tally
from talik.core.variables import DOC
from talik.core.vocabulary import PATHWAYS
from talik.coupler.coupler import Coupler


class PathwayTable:
    """The parts that sum to `discharge` and `doc_load` in outlet.csv."""

    VARIABLES = (*(water.name for water, _ in PATHWAYS.values()), *(load.of(DOC).name for _, load in PATHWAYS.values()))

    def __init__(self, coupler: Coupler) -> None:
        terms = [(coupler.port(name).source, np.ones(1)) for name in self.VARIABLES]
        self._tally = Tally(terms, np.repeat([1.0, HOUR], len(PATHWAYS)))
        self.sums = self._tally.net

    def shares(self) -> dict[str, dict[str, float | None]]:
        """The share of the river's water and of its DOC that has come by each pathway; None while there is none."""
        return {
            name: {
                pathway: part / sums.sum() if sums.any() else None for pathway, part in zip(PATHWAYS, sums, strict=True)
            }
            for name, sums in zip(("water", "doc"), self.sums.reshape(2, -1), strict=True)
        }

    def header(self) -> list[str]:
        """The headings of the columns."""
        return ["time", *(f"{name} (m3 s-1)" for name in PATHWAYS), *(f"doc_{name} (kg)" for name in PATHWAYS)]

    def record(self) -> list[float]:
        """The numbers of one hour."""
        self._tally.add()
        return self._tally.latest.tolist()
