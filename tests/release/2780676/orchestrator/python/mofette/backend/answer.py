"""Answers a batch. There are no local unknowns, so every answer is in equilibrium."""

from enum import IntEnum

import numpy as np

from mofette.backend import differences
from mofette.backend.enthalpy import enthalpy_at
from mofette.backend.fluid import Array, Fluid
from mofette.backend.rows import Evaluator, Mask, States, by_phase, count_rows

ROUNDING = 1e-9  # by which fractions may leave [0, 1]


class Status(IntEnum):
    OK = 0
    BAD_STATE = 2
    OUT_OF_RANGE = 3
    FAILED = 4


def array_rows(fluid: Fluid) -> dict[str, int]:
    """The height of every array that an answer can hold."""
    rows = count_rows(fluid)
    local = dict.fromkeys(("Y", "dY_dX", "dY0", "F", "J_X", "J_Y"), 0)
    slopes = rows * (len(fluid.components) + 1)
    return {"outcome": 4, "value": rows, "slope": slopes, "offset": rows, **local}


def _within(values: Array, bounds: tuple[float, float]) -> Mask:
    return (values >= bounds[0]) & (values <= bounds[1])


def _read_states(fluid: Fluid, X: Array, T_held: Array) -> tuple[States, Array]:
    holds = T_held > 0
    z = np.vstack([1 - X[2:].sum(axis=0), X[2:]]).T
    sound = np.isfinite(X[0]) & (X[0] > 0) & np.isfinite(np.where(holds, T_held, X[1]))
    sound &= _within(z, (-ROUNDING, 1 + ROUNDING)).all(axis=1)
    inside = _within(X[0], fluid.p_range) & (~holds | _within(T_held, fluid.T_range))
    status = np.select([~sound, ~inside], [Status.BAD_STATE, Status.OUT_OF_RANGE], Status.OK)
    return States(X[0], X[1].copy(), z.clip(0, 1)), status.astype(float)


def _fill_absent_phases(fluid: Fluid, rows: Array) -> None:
    """Where their numbers are of no use, they get the main phase's values and no slopes."""
    phases = by_phase(fluid, rows)
    absent = phases[:, 0, 0] == 0
    usable = np.isfinite(phases).all(axis=(1, 2)) & (phases[:, [1, 3], 0] > 0).all(axis=1)
    largest = np.nan_to_num(phases[:, 0, 0]).argmax(axis=0)
    main = np.take_along_axis(phases[:, 1:, 0], largest[None, None], axis=0)[0]
    for phase, lacking in zip(phases, absent & ~usable):
        phase[:, 1:, lacking] = 0
        phase[1:, 0, lacking] = main[:, lacking]


def _judge(fluid: Fluid, rows: Array) -> Array:
    T, phases = rows[0, 0], by_phase(fluid, rows[:, 0])
    usable = np.isfinite(rows).all(axis=(0, 1)) & (phases[:, [1, 3]] > 0).all(axis=(0, 1))
    slack = 1 + 1e-9
    outside = ~np.isinf(T) & ~_within(T, (fluid.T_range[0] / slack, fluid.T_range[1] * slack))
    return np.select([outside, ~usable], [Status.OUT_OF_RANGE, Status.FAILED], Status.OK)


def _solve(evaluate: Evaluator, states: States, with_slopes: bool) -> Array:
    rows = evaluate(states)
    lacking = np.isfinite(rows[0, 0]) & np.isnan(rows[0, 1])
    if with_slopes:
        rows[:, 1:, lacking] = differences.slopes(evaluate, states[lacking], rows[:, 0, lacking])
    else:
        rows[:, 1:] = 0
    _fill_absent_phases(evaluate.fluid, rows)
    return rows


@np.errstate(all="ignore")
def answer(evaluate: Evaluator, X: Array, T_held: Array, with_slopes: bool) -> dict[str, Array]:
    """Every array of `array_rows`."""
    fluid, count = evaluate.fluid, X.shape[1]
    states, status = _read_states(fluid, X, T_held)
    holds = (T_held > 0) & (status == Status.OK)
    states.h[holds] = enthalpy_at(evaluate, states[holds], T_held[holds])
    status[holds & np.isnan(states.h)] = Status.OUT_OF_RANGE
    status[holds & np.isinf(states.h)] = Status.FAILED

    asked = status == Status.OK
    rows = _solve(evaluate, states[asked], with_slopes)
    status[asked] = _judge(fluid, rows)
    arrays = {name: np.zeros((height, count)) for name, height in array_rows(fluid).items()}
    arrays["outcome"][0], arrays["outcome"][3] = status, states.h
    arrays["value"][:, asked] = rows[:, 0]
    arrays["slope"][:, asked] = rows[:, 1:].reshape(len(arrays["slope"]), rows.shape[-1])
    return arrays
