"""Solves T(p, h, z) = T_held for h: secant steps inside a bracket, and bisection where they do
not halve the error, as on the plateau of a boiling pure fluid."""

import numpy as np

from mofette.backend.fluid import Array
from mofette.backend.rows import Evaluator, Mask, States

TOLERANCE = 1e-12  # of T, relative
# Once the bracket has closed, T is as near as the user's function can say.
CLOSED_BRACKET = 1e-9  # J/mol
NOISE = 1e-8
SCAN_LEVELS = 6
ITERATION_LIMIT = 200


def _excess(evaluate: Evaluator, states: States, h: Array, T: Array, chosen: Mask) -> Array:
    """T(h) / T - 1 of the chosen states; NaN for the rest, and where there is no T(h)."""
    excess = np.full(len(states), np.nan)
    found = evaluate(States(states.p, h, states.z)[chosen])[0, 0]
    excess[chosen] = np.where(np.isfinite(found), found, np.nan) / T[chosen] - 1
    return excess


def _find_foothold(evaluate: Evaluator, states: States, T: Array) -> tuple[Array, Array]:
    """Some h that the fluid accepts, from ever finer scans of its range, and the excess there."""
    low, high = evaluate.fluid.h_range
    shares = [k / 2**level for level in range(1, SCAN_LEVELS + 1) for k in range(1, 2**level, 2)]
    h, excess = np.zeros(len(states)), np.full(len(states), np.nan)
    for share in shares:
        lacking = np.isnan(excess)
        if not lacking.any():
            break
        h[lacking] = low + share * (high - low)
        excess[lacking] = _excess(evaluate, states, h, T, lacking)[lacking]
    return h, excess


def _search(evaluate: Evaluator, states: States, T: Array) -> Array:
    h, excess = _find_foothold(evaluate, states, T)
    low = np.where(excess < 0, h, evaluate.fluid.h_range[0])
    high = np.where(excess < 0, evaluate.fluid.h_range[1], h)
    trial = h - 75 * T * excess  # as if it were water
    for _ in range(ITERATION_LIMIT):
        open_ = (abs(excess) > TOLERANCE) & (high - low > CLOSED_BRACKET)
        if not open_.any():
            break
        trial = np.where((trial > low) & (trial < high), trial, (low + high) / 2)
        found = _excess(evaluate, states, trial, T, open_)
        valid = ~np.isnan(found)
        too_high = np.where(valid, found > 0, trial > h)
        low, high = np.where(open_ & ~too_high, trial, low), np.where(open_ & too_high, trial, high)
        secant = trial - found * (trial - h) / (found - excess)
        secant[~(abs(found) < abs(excess) / 2)] = np.nan
        h, excess = np.where(valid, trial, h), np.where(valid, found, excess)
        trial = secant
    return np.where(abs(excess) <= NOISE, h, np.nan)


def enthalpy_at(evaluate: Evaluator, states: States, T: Array) -> Array:
    """Ignores the states' h. Not finite where no h gives T."""
    given = evaluate.fluid.enthalpy
    if given is None:
        return _search(evaluate, states, T)

    def call(at: States) -> Array:
        assert given is not None
        return np.full(len(at), given(at.p.copy(), at.h.copy(), at.z.copy()), float)

    return evaluate.guarded(call, States(states.p, T, states.z), ())
