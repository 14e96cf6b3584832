"""Water and steam from the iapws package, as a Mofette backend: see docs/backends/python.md."""

from typing import Any

import numpy as np
from iapws import IAPWS97

import mofette
from mofette import Array

M = 0.018015268  # kg/mol
CRITICAL_PRESSURE = 22.064  # MPa, the package's unit; its enthalpies are in kJ/kg
CRITICAL_DENSITY = 322  # kg/m3
ABSENT = [0.0] + [np.nan] * 4


def phase(water: Any, saturation: float) -> list[float]:
    return [saturation, water.rho / M, water.h * 1e3 * M, water.mu, water.k]


def state(p: float, h: float) -> list[float]:
    """T, then the liquid's and the gas's s, rho, h, mu and kappa."""
    # The package's own (p, h) route takes boiling water above 623 K for one phase.
    if p < CRITICAL_PRESSURE:
        liquid, gas = IAPWS97(P=p, x=0), IAPWS97(P=p, x=1)
        if liquid.h < h < gas.h:
            gas_volume, liquid_volume = (h - liquid.h) * gas.v, (gas.h - h) * liquid.v
            s = gas_volume / (gas_volume + liquid_volume)
            return [liquid.T, *phase(liquid, 1 - s), *phase(gas, s)]
    try:
        water = IAPWS97(P=p, h=h)
    except NotImplementedError:  # outside its range
        return [np.nan, *ABSENT, *ABSENT]
    if water.rho > CRITICAL_DENSITY:
        return [water.T, *phase(water, 1), *ABSENT]
    return [water.T, *ABSENT, *phase(water, 1)]


def properties(p: Array, h: Array, z: Array) -> mofette.Properties:
    rows = np.array([state(*at) for at in zip(p / 1e6, h / (1e3 * M))]).T
    return mofette.Properties(rows[0], [mofette.Phase(*rows[1:6]), mofette.Phase(*rows[6:])])


WATER = mofette.Fluid(
    components={"H2O": M}, properties=properties, p_range=(1e3, 1e8), T_range=(273.15, 1073.15)
)

if __name__ == "__main__":
    mofette.serve("iapws", WATER)
