"""What the author of a backend provides."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


@dataclass
class Phase:
    """One phase in n states. Each entry is an array of n, or one number for all.

    Where the saturation is 0 the other entries may be NaN.
    """

    s: ArrayLike
    """Saturation."""
    rho: ArrayLike
    """mol/m3"""
    h: ArrayLike
    """J/mol"""
    mu: ArrayLike
    """Pa s"""
    kappa: ArrayLike
    """W/(m K)"""
    x: ArrayLike = 1.0
    """Mole fractions, of shape (n, components) or (components,). A pure fluid needs none."""


@dataclass
class Properties:
    """The equilibrium of n states."""

    T: ArrayLike
    """K; NaN for a state outside the fluid's range."""
    phases: Sequence[Phase]
    """All the fluid's phases, in its order."""
    slopes: Sequence["Properties"] | None = None
    """The derivatives of all the above by p, by h, and by z_2 .. z_nC at the expense of z_1.

    Left out, they are found by differences.
    """


@dataclass(frozen=True)
class Fluid:
    components: Mapping[str, float]
    """Names, and molar masses in kg/mol."""
    properties: Callable[[Array, Array, Array], Properties]
    """From p [Pa] and h [J/mol] of shape (n,), and z of shape (n, components).

    A state's answer must not depend on the other states or on earlier calls.
    """
    p_range: tuple[float, float]
    T_range: tuple[float, float]
    phases: Sequence[str] = ("liquid", "gas")
    enthalpy: Callable[[Array, Array, Array], ArrayLike] | None = None
    """h from p, T and z. Left out, it is searched for in `h_range`."""
    h_range: tuple[float, float] = (-2e5, 2e5)

    def description(self) -> dict[str, object]:
        """As the protocol's `info`."""
        return {
            "components": list(self.components),
            "molar_masses": [float(mass) for mass in self.components.values()],
            "phases": list(self.phases),
            "p_range": [float(p) for p in self.p_range],
            "T_range": [float(T) for T in self.T_range],
            "Y": [],
        }
