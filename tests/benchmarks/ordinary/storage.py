"""Families of models of CO2 storage."""

from .draws import THREE, Draw, Settings, brine, brine_curves, layered, q, rock, rounded


def cap_rock(d: Draw) -> Settings:
    """CO2 is injected low in a saline aquifer, rises, and spreads under a shale."""
    depth, height, k, years = (
        d.between(1000, 2500),
        d.between(30, 120),
        d.decades(30, 1000),
        d.between(2, 20),
    )
    p, T, base = depth / 100, 15 + 0.03 * depth, -depth - height
    curves, capillarity = brine_curves(d, d.decades(2, 30))
    return {
        "mesh": {
            "radial": {
                "r": [
                    {"to": 2000, "cells": d.whole(14, 24), "first": d.between(4, 20)},
                    {"to": 10000, "cells": 4, "growth": 1.6},
                ],
                "z": [
                    {
                        "from": base,
                        "to": -depth,
                        "cells": d.whole(6, 12),
                        "growth": d.between(0.8, 1),
                    },
                    {"widths": [3, 10]},
                ],
            }
        },
        "fluid": brine(d),
        "gravity": 9.81,
        "relative_permeability": curves,
        "capillary_pressure": capillarity,
        "rock": [
            rock(
                d,
                d.between(0.12, 0.3),
                layered(k, d.between(0.1, 1)),
                compressibility=d.one_of(0, 4.5e-10),
            ),
            {
                "where": {"z": [-depth, -depth + 13]},
                "porosity": 0.08,
                "permeability": q(d.decades(1e-4, 1e-2), "mD"),
                "capillary_pressure": dict(capillarity, pressure=q(d.between(1, 5), "MPa")),
            },
        ],
        "initial": {
            "pressure": {"hydrostatic": q(p, "MPa"), "datum": -depth},
            "temperature": {"value": q(T, "degC"), "datum": -depth, "gradient": "30 K/km"},
            "composition": {"H2O": 1},
        },
        "boundaries": [{"where": "rmax", "state": "initial"}],
        "wells": [
            {
                "name": "injector",
                "path": [[0, -depth - rounded(height / 2)], [0, base]],
                "inject": {
                    "rate": q(d.decades(2, 30), "kg/s"),
                    "max_pressure": q(1.4 * p, "MPa"),
                    "temperature": q(d.between(33, T), "degC"),
                    "composition": {"CO2": 1},
                },
                "schedule": [{"time": q(years, "yr"), "shut": True}],
            }
        ],
        "time": {"end": q(years * d.between(2, 10), "yr")},
    }


def co2_leak(d: Draw) -> Settings:
    """CO2 leaks up a fault from below its critical depth, and boils or expands on the way."""
    depth, fault = d.between(800, 1200), d.between(5, 25)
    surface, gradient = d.between(10, 20), d.between(25, 35)
    case: Settings = {
        "mesh": {
            "box": {
                "x": [{"widths": [fault]}, {"to": 300, "cells": d.whole(3, 6), "first": fault}],
                "y": {"from": -depth, "to": 0, "cells": d.whole(25, 45)},
            },
            "thickness": 100,
        },
        "fluid": brine(d, phases=THREE),
        "gravity": 9.81,
        "relative_permeability": {
            "exponent": d.one_of(2, 3),
            "residual": {"aqueous": d.between(0.15, 0.3), "liquid": 0.05, "gas": 0.05},
        },
        "rock": [
            rock(d, 0.1, q(d.decades(0.001, 0.1), "mD")),
            {
                "where": {"x": [0, fault]},
                "porosity": d.between(0.15, 0.35),
                "permeability": q(d.decades(10, 200), "mD"),
            },
        ],
        "initial": {
            "pressure": {"hydrostatic": "1 bar"},
            "temperature": {"value": q(surface, "degC"), "gradient": q(gradient, "K/km")},
            "composition": {"H2O": 1},
        },
        "boundaries": [
            {"where": "ymax", "state": "initial"},
            {"where": "xmax", "temperature": "initial"},
            {
                "where": {"x": [0, fault], "y": [-depth, -depth]},
                "inject": {
                    "flux": q(d.decades(5e-6, 1e-4), "kg/m2/s"),
                    "composition": {"CO2": 1},
                    "temperature": q(max(33, surface + gradient * depth / 1000), "degC"),
                },
            },
        ],
        "time": {"end": q(d.between(20, 100), "yr")},
    }
    if d.chance(0.5):
        case["capillary_pressure"] = {
            "model": "van_genuchten",
            "pressure": q(d.decades(5, 30), "kPa"),
            "m": 0.457,
            "residual": 0.1,
        }
    return case


def depleted_gas(d: Draw) -> Settings:
    """Cold CO2 enters a depleted gas field, and cools further as it expands."""
    radius, height, porosity = d.between(800, 2000), d.between(30, 100), d.between(0.1, 0.22)
    p, water, years = d.between(4, 8), d.between(0.1, 0.2), d.between(3, 15)
    # A liquid from the well is given by its enthalpy, which does not jump at the boiling pressure.
    stream = d.one_of(
        {"temperature": q(d.between(33, 50), "degC")},
        {"enthalpy": q(d.between(-10.5, -8), "kJ/mol")},
    )
    return {
        "mesh": {
            "radial": {
                "r": {"to": radius, "cells": d.whole(25, 36), "first": d.between(0.5, 3)},
                "z": {"from": -height, "to": 0, "cells": d.whole(4, 6)},
            }
        },
        "fluid": brine(d, "C1", phases=THREE),
        "gravity": 9.81,
        "relative_permeability": {
            "exponent": 2,
            "residual": {"aqueous": rounded(water + 0.05), "liquid": 0, "gas": 0},
        },
        "rock": [rock(d, porosity, layered(d.decades(10, 300), 0.2))],
        "initial": {
            "pressure": {"hydrostatic": q(p, "MPa")},
            "temperature": q(d.between(60, 120), "degC"),
            "composition": {"H2O": 0.5, "C1": 0.495, "CO2": 0.005},
            "saturation": {"aqueous": water, "liquid": 0},
        },
        "wells": [
            {
                "name": "injector",
                "path": [[0, 0], [0, -height]],
                "inject": {
                    "rate": q(d.between(5, 30), "kg/s"),
                    "max_pressure": "25 MPa",
                    "composition": {"CO2": 1},
                    **stream,
                },
            }
        ],
        "time": {"end": q(years, "yr")},
    }


def dry_out(d: Draw) -> Settings:
    """Dry CO2 evaporates the water round its well, while capillarity draws more in."""
    layers, height, p, T = (
        d.one_of(1, d.whole(4, 6)),
        d.between(10, 60),
        d.between(10, 30),
        d.between(45, 120),
    )
    curves, capillarity = brine_curves(d, d.decades(3, 50))
    rings = d.whole(100, 130) if layers == 1 else d.whole(28, 40)
    return {
        "mesh": {
            "radial": {
                "r": {"from": 0.1, "to": 5000, "cells": rings, "first": d.between(0.1, 0.5)},
                "z": {"from": -height, "to": 0, "cells": layers},
            }
        },
        "fluid": brine(d),
        "gravity": 9.81,
        "relative_permeability": curves,
        "capillary_pressure": capillarity,
        "rock": [
            rock(
                d,
                d.between(0.1, 0.25),
                layered(d.decades(20, 500), d.between(0.1, 1)),
                compressibility=4.5e-10,
            )
        ],
        "initial": {
            "pressure": {"hydrostatic": q(p, "MPa")},
            "temperature": q(T, "degC"),
            "composition": {"H2O": 1},
        },
        "boundaries": [{"where": "rmax", "state": "initial"}],
        "wells": [
            {
                "name": "injector",
                "path": [[0, 0], [0, -height]],
                "inject": {
                    "rate": q(height * d.decades(0.05, 0.4), "kg/s"),
                    "max_pressure": q(1.5 * p, "MPa"),
                    "temperature": q(d.between(35, T), "degC"),
                    "composition": {"CO2": 1},
                },
            }
        ],
        "time": {"end": q(d.decades(0.3, 5), "yr")},
    }
