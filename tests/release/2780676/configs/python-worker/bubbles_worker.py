"""The least that a Python backend needs: water, and an ideal gas that does not dissolve in it."""

import numpy as np

import mofette
from mofette import Array, Phase

R = 8.314462618  # J/(mol K)


def bubbles(viscosity: float = 1e-3) -> mofette.Fluid:
    def properties(p: Array, h: Array, z: Array) -> mofette.Properties:
        water, air = z.T
        T = 273.15 + h / (75.3 * water + 29.1 * air)
        v_water, v_air = 1.8e-5 * np.exp(-4.5e-10 * p), R * T / p
        s = air * v_air / (water * v_water + air * v_air)
        liquid = Phase(1 - s, 1 / v_water, 75.3 * (T - 273.15), viscosity, 0.6, x=[1, 0])
        gas = Phase(s, 1 / v_air, 29.1 * (T - 273.15), 1.8e-5, 0.026, x=[0, 1])
        return mofette.Properties(T, [liquid, gas])

    return mofette.Fluid(
        {"H2O": 0.018015, "air": 0.02896}, properties, p_range=(1e4, 1e8), T_range=(273.15, 600)
    )


if __name__ == "__main__":
    mofette.serve("bubbles", bubbles)
