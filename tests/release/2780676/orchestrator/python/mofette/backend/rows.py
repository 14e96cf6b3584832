"""Calls the user's function, and lays out its answer as the protocol's property rows."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mofette.backend.fluid import Array, Fluid, Properties

Mask = NDArray[np.bool_]

SCALARS = ("s", "rho", "h", "mu", "kappa")


@dataclass
class States:
    p: Array
    h: Array
    z: Array

    def __len__(self) -> int:
        return len(self.p)

    def __getitem__(self, chosen: Mask | slice) -> "States":
        return States(self.p[chosen], self.h[chosen], self.z[chosen])


def count_rows(fluid: Fluid) -> int:
    return 1 + len(fluid.phases) * (len(SCALARS) + len(fluid.components))


def by_phase(fluid: Fluid, rows: Array) -> Array:
    """A view of all rows but T's, indexed by phase and then by property."""
    return rows[1:].reshape(
        len(fluid.phases), len(SCALARS) + len(fluid.components), *rows.shape[1:]
    )


def present(fluid: Fluid, rows: Array) -> Mask:
    return by_phase(fluid, rows)[:, 0] > 0


def to_rows(fluid: Fluid, properties: Properties, count: int) -> Array:
    if len(properties.phases) != len(fluid.phases):
        raise ValueError(f"{len(properties.phases)} phases, where the fluid has {fluid.phases}")
    rows = np.empty((count_rows(fluid), count))
    rows[0] = properties.T
    for target, phase in zip(by_phase(fluid, rows), properties.phases):
        for row, name in enumerate(SCALARS):
            target[row] = getattr(phase, name)
        target[len(SCALARS) :].T[:] = phase.x
    return rows


class Evaluator:
    """Keeps a state at which the user's code raises from harming the rest of its batch."""

    def __init__(self, fluid: Fluid) -> None:
        self.fluid = fluid
        self._shown: set[tuple[type, int]] = set()

    def __call__(self, states: States) -> Array:
        """Of shape (rows, 1 + nX, n): values, then slopes, which are NaN unless they were given.

        T is NaN outside the fluid's range, and infinite where the user's code raised.
        """
        shape = (count_rows(self.fluid), len(self.fluid.components) + 2)
        return self.guarded(self._call, states, shape)

    def guarded(
        self, function: Callable[[States], Array], states: States, shape: tuple[int, ...]
    ) -> Array:
        try:
            return function(states) if len(states) else np.empty((*shape, 0))
        except Exception as fault:
            if len(states) == 1:
                self._show_once(fault)
                return np.full((*shape, 1), np.inf)
        halves = states[: len(states) // 2], states[len(states) // 2 :]
        return np.concatenate([self.guarded(function, half, shape) for half in halves], axis=-1)

    def _call(self, states: States) -> Array:
        n_x = len(self.fluid.components) + 1
        answer = self.fluid.properties(states.p.copy(), states.h.copy(), states.z.copy())
        rows = np.full((count_rows(self.fluid), 1 + n_x, len(states)), np.nan)
        rows[:, 0] = to_rows(self.fluid, answer, len(states))
        if answer.slopes is not None and len(answer.slopes) != n_x:
            raise ValueError(f"{len(answer.slopes)} slopes, where X has {n_x} entries")
        for j, slope in enumerate(answer.slopes or ()):
            rows[:, 1 + j] = to_rows(self.fluid, slope, len(states))
        if len(self.fluid.components) == 1:
            by_phase(self.fluid, rows)[:, len(SCALARS), 1:] *= 0  # x is 1 by default, also here
        return rows

    def _show_once(self, fault: Exception) -> None:
        place = type(fault), traceback.extract_tb(fault.__traceback__)[-1].lineno or 0
        if place not in self._shown:
            self._shown.add(place)
            traceback.print_exception(fault)
