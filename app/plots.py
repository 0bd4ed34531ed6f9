"""The report's plots. Each takes a run's results and returns a matplotlib Figure."""

from talik.report.figures import pathways, river

__all__ = ["pathways", "river"]
