"""Fits a case's parameters to its observations, and screens them for sensitivity."""

from talik.calibration.running import Calibration, calibrate, screen

__all__ = ["Calibration", "calibrate", "screen"]
