"""Families of models of oil recovery."""

from .draws import THREE, YEAR, Draw, Settings, lognormal, q, rock


def steam_flood(d: Draw) -> Settings:
    """Steam drives oil and water across a quarter of a five-spot, or along an upright section."""
    n, upright = d.whole(10, 14), d.chance(0.4)
    side, height, p, porosity = (
        d.between(30, 70),
        d.between(8, 20),
        d.between(1.5, 4),
        d.between(0.22, 0.33),
    )
    days, methane, light = d.between(300, 1200), d.between(0.002, 0.02), d.between(0.04, 0.09)
    size, thickness = ([side, height], side) if upright else ([side, side], height)
    rate = d.between(0.4, 1.2) * side**2 * height * porosity * 1000 / (days * 86400)
    heavy = {
        "name": "heavy",
        "critical_temperature": 770,
        "critical_pressure": "1.1 MPa",
        "acentric_factor": 0.9,
        "molar_mass": "280 g/mol",
        "heat_capacity": [14, 1.78, -9e-4, 1.6e-7],
    }
    return {
        "mesh": {"box": {"size": size, "cells": [n, n]}, "thickness": thickness},
        "fluid": {
            "components": ["H2O", "C1", "nC10", heavy],
            "phases": THREE,
            "interaction": [
                ["H2O", "C1", 0.485],
                ["H2O", "nC10", 0.45],
                ["H2O", "heavy", 0.45],
                ["C1", "nC10", 0.04],
                ["C1", "heavy", 0.05],
            ],
        },
        "gravity": 9.81 * upright,
        "relative_permeability": {
            "exponent": 2,
            "residual": d.one_of(0, {"aqueous": 0.2, "liquid": 0.15, "gas": 0.02}),
        },
        "rock": [rock(d, porosity, q(d.decades(300, 3000), "mD"))],
        "initial": {
            "pressure": {"hydrostatic": q(p, "MPa")} if upright else q(p, "MPa"),
            "temperature": q(d.between(30, 60), "degC"),
            "composition": {
                "H2O": "rest",
                "C1": methane,
                "nC10": light,
                "heavy": d.between(0.05, 0.09),
            },
        },
        "wells": [
            {
                "name": "injector",
                "at": [0.5, 0.3],
                "inject": {
                    "rate": q(rate, "kg/s"),
                    "max_pressure": q(p + 3, "MPa"),
                    "composition": {"H2O": 1},
                    "enthalpy": q(d.between(-10, 2), "kJ/mol"),
                },
            },  # wet steam
            {
                "name": "producer",
                "at": [side - 0.5, 0.3 if upright else side - 0.5],
                "produce": {"pressure": q(0.85 * p, "MPa")},
            },
        ],
        "time": {"end": q(days, "d")},
    }


def gas_flood(d: Draw) -> Settings:
    """Lean gas, rich gas or CO2 drives a light oil through heterogeneous rock."""
    upright = d.chance(0.5)
    shape = [d.whole(16, 24), d.whole(7, 10)] if upright else [d.whole(10, 15)] * 2
    side, height, p, porosity, years = (
        d.between(200, 500),
        d.between(10, 30),
        d.between(10, 22),
        d.between(0.12, 0.25),
        d.between(3, 12),
    )
    size, thickness = ([side, height], side) if upright else ([side, side], height)
    gas = d.one_of({"C1": 1}, {"CO2": 1}, {"C1": 0.7, "C3": 0.3})
    rate = (
        d.between(0.5, 1.2)
        * side**2
        * height
        * porosity
        * p
        * 1e6
        / (0.75 * 8.314 * 360)
        / (years * YEAR)
    )

    def place(x: float, y: float) -> Settings:
        return {"path": [[x, 0], [x, height]]} if upright else {"at": [x, y]}

    return {
        "mesh": {"box": {"size": size, "cells": shape}, "thickness": thickness},
        "fluid": {
            "components": ["C1", "CO2", "C3", "nC10"],
            "interaction": [
                ["C1", "nC10", 0.04],
                ["CO2", "C1", 0.1],
                ["CO2", "C3", 0.12],
                ["CO2", "nC10", 0.11],
            ],
        },
        "gravity": 9.81 * upright,
        "relative_permeability": {"exponent": 2, "residual": d.one_of(0, 0.05, 0.1)},
        "rock": [
            rock(d, porosity, "100 mD", compressibility=5e-10),
            {"file": lognormal(d, shape, d.decades(30, 400), d.between(0.3, 1.3))},
        ],
        "initial": {
            "pressure": {"hydrostatic": q(p, "MPa")} if upright else q(p, "MPa"),
            "temperature": q(T := d.between(60, 110), "degC"),
            "composition": {
                "C1": d.between(0.15, 0.3),
                "CO2": d.one_of(0, 0.01),
                "C3": d.between(0.1, 0.2),
                "nC10": "rest",
            },
        },
        "wells": [
            {
                "name": "injector",
                **place(1, 1),
                "inject": {
                    "rate": q(rate, "mol/s"),
                    "max_pressure": q(1.5 * p, "MPa"),
                    "temperature": q(d.between(40, T), "degC"),
                    "composition": gas,
                },
            },
            {
                "name": "producer",
                **place(side - 1, side - 1),
                "produce": {"pressure": q(d.between(0.7, 0.95) * p, "MPa")},
            },
        ],
        "time": {"end": q(years, "yr")},
    }
