"""dq/dX = (q(X + d) - q(X - d)) / 2d, or one-sided where the other side lies beyond the fluid's
range or has other phases.

z moves towards each pure component in turn, which never leaves the simplex going forwards; the
slope by z_j at the expense of z_1 is the difference of two such slopes.
"""

import numpy as np

from mofette.backend.fluid import Array
from mofette.backend.rows import Evaluator, States, present

RELATIVE_DP = 1e-5
DH = 0.02  # J/mol
DZ = 1e-6


def _along(evaluate: Evaluator, states: States, values: Array, step: States) -> Array:
    """The change of the rows in one `step`."""
    fluid = evaluate.fluid
    changes, usable, alike = [], [], []
    for sign in (1, -1):
        moved = States(states.p + sign * step.p, states.h + sign * step.h, states.z + sign * step.z)
        inside = (moved.z >= 0).all(axis=1) & (moved.p >= fluid.p_range[0])
        inside &= moved.p <= fluid.p_range[1]
        rows = np.full_like(values, np.nan)
        rows[:, inside] = evaluate(moved[inside])[:, 0]
        changes.append(sign * (rows - values))
        usable.append(np.isfinite(rows[0]))
        alike.append(usable[-1] & (present(fluid, rows) == present(fluid, values)).all(axis=0))
    forward, backward = changes
    choices = [(forward + backward) / 2, forward, backward, forward]
    return np.select([alike[0] & alike[1], alike[0], alike[1], usable[0]], choices, backward)


def slopes(evaluate: Evaluator, states: States, values: Array) -> Array:
    """Of shape (rows, nX, n)."""
    still, same_z = np.zeros(len(states)), np.zeros_like(states.z)
    dp = RELATIVE_DP * states.p
    by_x = [
        _along(evaluate, states, values, States(dp, still, same_z)) / dp,
        _along(evaluate, states, values, States(still, still + DH, same_z)) / DH,
    ]
    n_components = states.z.shape[1]
    if n_components > 1:
        towards = [
            _along(evaluate, states, values, States(still, still, DZ * (pure - states.z))) / DZ
            for pure in np.eye(n_components)
        ]
        by_x += [slope - towards[0] for slope in towards[1:]]
    return np.stack(by_x, axis=1)
