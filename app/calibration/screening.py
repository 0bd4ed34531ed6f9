"""Morris's elementary effects: which parameters matter to each objective."""

import numpy as np
import pandas as pd

from talik.calibration.members import Members
from talik.core.errors import TalikError

_LEVELS = 4


def elementary_effects(members: Members) -> pd.DataFrame:
    """By objective and parameter, the change in the score over the parameter's whole range; the largest first."""
    from SALib.analyze.morris import analyze
    from SALib.sample.morris import sample

    space, settings = members.problem.space, members.problem.settings
    keys = [axis.key for axis in space.axes]
    cube = {"num_vars": len(keys), "names": keys, "bounds": [[0.0, 1.0]] * len(keys)}
    paths = sample(cube, settings.trajectories, _LEVELS, seed=settings.seed).reshape(-1, len(keys) + 1, len(keys))
    members.at(list(paths.reshape(-1, len(keys))))
    # An effect is the difference between neighbours on a path, so a failed member takes its path with it.
    whole = [path for path in paths if all(members.scores(space.values_at(point)) for point in path)]
    if len(whole) < 2:
        raise TalikError("Members failed on nearly every path of the screening. Narrow the bounds.")
    points, tables = np.concatenate(whole), {}
    for objective, scores in pd.DataFrame([members.scores(space.values_at(point)) for point in points]).items():
        effects = analyze(cube, points, scores.to_numpy(), num_levels=_LEVELS, seed=settings.seed)
        columns = {name: np.asarray(effects[name]) for name in ("mu_star", "mu_star_conf", "mu", "sigma")}
        tables[objective] = pd.DataFrame(columns, keys).sort_values("mu_star", ascending=False, kind="stable")
    return pd.concat(tables, names=["objective", "parameter"]).assign(paths=len(whole))
