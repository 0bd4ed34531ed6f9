"""The cost of VIC 5's classic driver on its own Stehekin sample, hourly, with frozen soil on 20 nodes."""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import time_program

_BANDS, _DAYS = 5, 10  # as in the sample
_OPTIONS = """\
NLAYER 3
NODES 20
MODEL_STEPS_PER_DAY 24
SNOW_STEPS_PER_DAY 24
RUNOFF_STEPS_PER_DAY 24
STARTYEAR 1949
STARTMONTH 1
STARTDAY 1
ENDYEAR 1949
ENDMONTH 1
ENDDAY {days}
FULL_ENERGY TRUE
FROZEN_SOIL TRUE
QUICK_FLUX FALSE
IMPLICIT TRUE
EXP_TRANS TRUE
CONSTANTS {folder}/constants.txt
FORCING1 {sample}/forcings/full_data_
FORCE_FORMAT ASCII
{forcing}
FORCE_STEPS_PER_DAY 24
FORCEYEAR 1949
FORCEMONTH 1
FORCEDAY 1
GRID_DECIMAL 4
WIND_H 10.0
SOIL {sample}/parameters/Stehekin_soil.FROZEN_SOIL.txt
VEGLIB {sample}/parameters/Stehekin_veglib.txt
VEGPARAM {sample}/parameters/Stehekin_vegparam.txt
ROOT_ZONES 3
VEGPARAM_LAI TRUE
LAI_SRC FROM_VEGPARAM
SNOW_BAND {bands} {sample}/parameters/Stehekin_snowbands.txt
RESULT_DIR {folder}
OUTFILE fluxes
AGGFREQ NDAYS 1
OUTVAR OUT_RUNOFF
OUTVAR OUT_SWE
"""
_FORCING = ("PREC", "AIR_TEMP", "SWDOWN", "LWDOWN", "SKIP", "PRESSURE", "VP", "WIND")


def find_vic() -> tuple[Path, Path] | None:
    """The executable, and the Stehekin folder."""
    if not (os.environ.get("TALIK_VIC") and os.environ.get("VIC_SAMPLE_DATA")):
        print("VIC is left out. Set TALIK_VIC to its classic driver, and VIC_SAMPLE_DATA.", file=sys.stderr)
        return None
    return Path(os.environ["TALIK_VIC"]), Path(os.environ["VIC_SAMPLE_DATA"]) / "classic" / "Stehekin"


def vic_cost(executable: Path, sample: Path) -> float:
    """Microseconds for one tile and hour. A run of one day is taken off, so that VIC's start-up does not count."""
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "constants.txt").write_text("MAX_ITER_GRND_CANOPY 0\n")
        options, forcing = Path(folder) / "global.txt", "\n".join(f"FORCE_TYPE {name}" for name in _FORCING)
        for days in (1, _DAYS):
            options.write_text(_OPTIONS.format(days=days, folder=folder, sample=sample, forcing=forcing, bands=_BANDS))
            seconds.append(time_program([executable, "-g", options]).seconds)
    return 1e6 * (seconds[1] - seconds[0]) / (24 * (_DAYS - 1) * _count_tiles(sample / "parameters"))


def _count_tiles(folder: Path) -> int:
    """VIC solves each cover in each band that has area. Ground that no plant covers is one more cover."""

    def rows(name: str) -> list[list[str]]:
        return [line.split() for line in (folder / name).read_text().splitlines() if line.strip()]

    running = {row[1] for row in rows("Stehekin_soil.FROZEN_SOIL.txt") if row[0] == "1"}
    bands = {row[0]: sum(float(share) > 0.0 for share in row[1 : 1 + _BANDS]) for row in rows("Stehekin_snowbands.txt")}
    plants, tiles = iter(rows("Stehekin_vegparam.txt")), 0
    for cell, count in plants:
        shares = [float(row[1]) for row in [next(plants) for _ in range(2 * int(count))][::2]]
        tiles += (cell in running) * bands[cell] * (len(shares) + (sum(shares) < 0.99))
    return tiles
