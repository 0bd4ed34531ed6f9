"""Measurements of a case, matched with a run and scored."""

from talik.observed.comparison import write_comparison
from talik.observed.scores import kling_gupta, nash_sutcliffe

__all__ = ["kling_gupta", "nash_sutcliffe", "write_comparison"]
