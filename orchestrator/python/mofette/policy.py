"""What a script's `policy` and `on_step` are given, and what they return (docs/scripting.md)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Action = Literal["continue", "cut", "stop"]
Specification = Literal["ph", "pT", "auto"]
Method = Literal["fast", "paper"]


@dataclass(frozen=True, kw_only=True)
class Decision:
    """How to treat the next iterate. What is left out is as in `Report.default`."""

    action: Action | None = None
    """`cut` tries a shorter step; `stop` ends the run at its last accepted step."""
    equilibrate: bool | None = None
    """False only linearises."""
    specification: Specification | None = None
    tolerance: float | None = None
    """The flash's tolerance on the norm of a cell's local residual."""
    iteration_limit: int | None = None
    method: Method | None = None


@dataclass(frozen=True, kw_only=True)
class FullDecision(Decision):
    """A decision that leaves nothing out."""

    action: Action
    equilibrate: bool
    specification: Specification
    tolerance: float
    iteration_limit: int
    method: Method


@dataclass(frozen=True, kw_only=True)
class Report:
    """A Newton iterate that has not converged. Counts describe the iteration before it."""

    time: float
    """Where the step starts, in s."""
    dt: float
    step: int
    """Accepted steps so far."""
    iteration: int
    """0 for the step's starting guess."""
    residual: NDArray[np.float64]
    """Of each component, then of energy, scaled as for `solver.tolerance`."""
    local_residual: float
    """The largest in any cell."""
    phase_changes: int
    flash_failures: int
    flash_iterations: int
    linear_iterations: int
    seconds: float
    default: FullDecision
    """What the `fixed` policy would decide."""


@dataclass(frozen=True, kw_only=True)
class Well:
    p: float
    """Bottom-hole pressure, in Pa."""
    rate: float
    """mol/s into the rock, so negative for a producer."""
    T: float
    """K, of the fluid that flows."""
    h: float
    """J/mol, of the fluid that flows."""
    mass_rate: float = 0.0
    """kg/s into the rock."""
    steam_fraction: float = 0.0
    """The gas's share of the mass that flows."""
    heat_rate: float = 0.0
    """W into the rock."""
    control: int = 0
    """The active control: 0 if the well is shut, 1 for rate and 2 for bottom-hole pressure."""


@dataclass(frozen=True, kw_only=True)
class Step:
    """A time step that has just been accepted."""

    time: float
    """Its end, in s."""
    dt: float
    iterations: int
    wells: Mapping[str, Well]
    totals: Mapping[str, Any]
    """The run so far, with the keys of the summary."""


@dataclass(frozen=True, kw_only=True)
class Control:
    """A well's setting from the next step on.

    It changes the rate or the pressure that the well has, be that its target or its limit.
    """

    rate: float | None = None
    """mol/s, not negative."""
    pressure: float | None = None
    """Pa."""
    mass_rate: float | None = None
    """kg/s, in place of `rate`."""
    shut: bool | None = None


Policy = Callable[[Report], Decision | Mapping[str, object] | None]
OnStep = Callable[[Step], Mapping[str, Control | Mapping[str, float]] | Literal["stop"] | None]
