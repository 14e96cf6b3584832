"""Families of geothermal models."""

from .draws import (
    WATER,
    YEAR,
    Draw,
    Settings,
    boiling_pressure,
    brine_curves,
    layered,
    lognormal,
    q,
    rock,
    rounded,
    steam_curves,
)


def doublet(d: Draw) -> Settings:
    """A doublet of liquid water in a heterogeneous sandstone with open sides."""
    shape = [d.whole(12, 20), d.whole(9, 14), d.whole(1, 4)]
    length, height, depth = d.between(1800, 3000), d.between(40, 150), d.between(1500, 3200)
    width, p, rate = rounded(0.7 * length), depth / 100, q(d.between(20, 70), "kg/s")

    def path(share: float) -> list[list[float]]:
        return [
            [rounded(share * length), rounded(0.51 * width), z] for z in (-depth, -depth - height)
        ]

    return {
        "mesh": {
            "box": {
                "size": [length, width, height],
                "cells": shape,
                "origin": [0, 0, -depth - height],
            }
        },
        "fluid": WATER,
        "gravity": 9.81,
        "rock": [
            rock(d, d.between(0.1, 0.25), "100 mD", compressibility=d.one_of(0, 5e-10)),
            {"file": lognormal(d, shape, d.decades(40, 600), d.between(0.5, 2))},
        ],
        "initial": {
            "pressure": {"hydrostatic": q(p, "MPa"), "datum": -depth},
            "temperature": {
                "value": q(10 + depth * d.between(0.028, 0.045), "degC"),
                "gradient": "30 K/km",
            },
        },
        "boundaries": [{"where": side, "state": "initial"} for side in ("xmin", "xmax")],
        "wells": [
            {
                "name": "injector",
                "path": path(0.31),
                "inject": {
                    "rate": rate,
                    "max_pressure": q(1.4 * p, "MPa"),
                    "temperature": q(d.between(25, 45), "degC"),
                },
            },
            {
                "name": "producer",
                "path": path(0.69),
                "produce": {"rate": rate, "min_pressure": q(0.6 * p, "MPa")},
            },
        ],
        "time": {"end": q(d.between(25, 60), "yr")},
    }


def natural_state(d: Draw) -> Settings:
    """Hot water wells up under a clay cap, and the field runs towards its natural state."""
    nx, nz = d.whole(12, 24), d.whole(12, 22)
    width, depth, k = d.between(3000, 6000), d.between(1500, 3000), d.decades(5, 60)
    radial = d.chance(0.5)
    x = "r" if radial else "x"
    axes = {
        x: {"to": width, "cells": nx, "growth": d.between(1, 1.12)},
        "z": {"from": -depth, "to": 0, "cells": nz},
    }
    mesh: Settings = (
        {"radial": axes} if radial else {"box": {"x": axes[x], "y": axes["z"]}, "thickness": 1000}
    )
    z, core, top = (
        "z" if radial else "y",
        rounded(0.4 * width),
        rounded(-d.between(0.2, 0.3) * depth),
    )
    return {
        "mesh": mesh,
        "fluid": WATER,
        "gravity": 9.81,
        "relative_permeability": steam_curves(d),
        "rock": [
            rock(d, d.between(0.05, 0.15), layered(d.decades(0.5, 3), 0.5)),
            {
                "where": {x: [0, core], z: [-depth, top]},
                "permeability": layered(k, d.between(0.1, 0.5)),
            },
            {
                "where": {x: [0, core], z: [top, rounded(top / 2)]},
                "permeability": q(d.decades(0.1, 1), "mD"),
            },
        ],
        "initial": {
            "pressure": {"hydrostatic": "1 bar"},
            "temperature": {"value": "15 degC", "gradient": "30 K/km"},
        },
        "boundaries": [
            {"where": z + "max", "pressure": "1 bar", "temperature": "15 degC"},
            {"where": z + "min", "heat_flux": d.between(0.06, 0.12)},
            {
                "where": {x: [0, rounded(0.2 * width)], z: [-depth, -depth]},
                "inject": {
                    "flux": q(d.decades(3e-6, 1.5e-5), "kg/m2/s"),
                    "enthalpy": q(d.between(1000, 1500), "kJ/kg"),
                },
            },
        ],
        "time": {"end": q(d.decades(1e4, 1e6), "yr")},
    }


def produced_field(d: Draw, fluid: Settings, initial: Settings, p: float) -> Settings:
    """A block of hot reservoir with a producer that would take much of its water."""
    shape = [d.whole(6, 10), d.whole(6, 10), d.whole(3, 7)]
    side, height, porosity, years = (
        d.between(1000, 2000),
        d.between(300, 700),
        d.between(0.05, 0.15),
        d.between(15, 35),
    )
    rate = d.between(0.2, 0.7) * side**2 * height * porosity * 780 / (years * YEAR)
    at = rounded(0.27 * side)
    return {
        "mesh": {"box": {"size": [side, side, height], "cells": shape, "origin": [0, 0, -height]}},
        "fluid": fluid,
        "gravity": 9.81,
        "relative_permeability": steam_curves(d),
        "rock": [
            rock(
                d,
                porosity,
                layered(d.decades(10, 200), d.between(0.1, 1), 3),
                compressibility=d.one_of(0, 1e-9),
            )
        ],
        "initial": initial,
        "boundaries": [{"where": "xmax", "state": "initial"}] if d.chance(0.4) else [],
        "wells": [
            {
                "name": "producer",
                "path": [[at, at, rounded(-0.4 * height)], [at, at, rounded(-0.9 * height)]],
                "skin": -2,
                "produce": {"rate": q(rate, "kg/s"), "min_pressure": q(max(1, 0.35 * p), "MPa")},
            }
        ],
        "time": {"end": q(years, "yr")},
    }


def boiling_production(d: Draw) -> Settings:
    """Production draws a liquid reservoir down until it boils."""
    T = d.between(220, 310)
    p = boiling_pressure(T) + d.decades(0.1, 2)
    return produced_field(
        d, WATER, {"pressure": {"hydrostatic": q(p, "MPa")}, "temperature": q(T, "degC")}, p
    )


def gassy_production(d: Draw) -> Settings:
    """Production from a hot reservoir whose water holds CO2, which comes out first."""
    T, co2 = d.between(200, 280), d.decades(0.001, 0.01)
    p = boiling_pressure(T) + 550 * co2 + d.decades(0.3, 2)
    return produced_field(
        d,
        {"eos": "soreide-whitson", "components": ["H2O", "CO2"]},
        {
            "pressure": {"hydrostatic": q(p, "MPa")},
            "temperature": q(T, "degC"),
            "composition": {"H2O": "rest", "CO2": co2},
        },
        p,
    )


def reinjection(d: Draw) -> Settings:
    """Cold water is returned to a steam zone, while a well beside it draws steam."""
    nx, nz = d.whole(12, 24), d.whole(9, 16)
    length, height, thickness, T = (
        d.between(500, 1500),
        d.between(200, 600),
        d.between(100, 400),
        d.between(200, 260),
    )
    p, porosity, years = boiling_pressure(T), d.between(0.04, 0.12), d.between(5, 25)
    rate = d.between(0.15, 0.6) * length * height * thickness * porosity * 900 / (years * YEAR)
    dry = d.chance(0.3)
    state = (
        {
            "pressure": {"hydrostatic": q(d.between(0.6, 0.9) * p, "MPa")},
            "temperature": q(T, "degC"),
        }
        if dry
        else {
            "pressure": {"hydrostatic": q(p, "MPa")},
            "saturation": {"liquid": d.between(0.05, 0.2)},
        }
    )
    return {
        "mesh": {"box": {"size": [length, height], "cells": [nx, nz]}, "thickness": thickness},
        "fluid": WATER,
        "gravity": 9.81,
        "relative_permeability": steam_curves(d),
        "rock": [rock(d, porosity, layered(d.decades(10, 150), d.between(0.2, 1)))],
        "initial": state,
        "wells": [
            {
                "name": "injector",
                "at": [rounded(0.21 * length), rounded(d.between(0.4, 0.8) * height)],
                "inject": {
                    "rate": q(rate, "kg/s"),
                    "max_pressure": q(p + 6, "MPa"),
                    "temperature": q(d.between(25, 100), "degC"),
                },
            },
            {
                "name": "producer",
                "at": [rounded(0.87 * length), rounded(0.83 * height)],
                "produce": {
                    "rate": q(rate * d.between(0.8, 1.5), "kg/s"),
                    "min_pressure": q(0.35 * p, "MPa"),
                },
            },
        ],
        "time": {"end": q(years, "yr")},
    }


def heat_pipe(d: Draw) -> Settings:
    """Steam rises from a heated base and condenses under a cap, and water trickles back."""
    nx, nz = d.one_of(
        (1, d.whole(100, 140)), (d.whole(6, 12), d.whole(18, 28)), (d.whole(6, 12), d.whole(18, 28))
    )
    width, height, T = d.between(500, 1500), d.between(300, 900), d.between(200, 250)
    curves, capillarity = brine_curves(d, d.decades(5, 100))
    flux = d.between(0.4, 1.5)
    return {
        "mesh": {"box": {"size": [width, height], "cells": [nx, nz]}, "thickness": 100},
        "fluid": WATER,
        "gravity": 9.81,
        "relative_permeability": curves,
        "capillary_pressure": capillarity,
        "rock": [rock(d, d.between(0.05, 0.15), q(d.decades(5, 100), "mD"))],
        "initial": {
            "pressure": q(boiling_pressure(T), "MPa"),
            "saturation": {"liquid": d.between(0.3, 0.5)},
        },
        "boundaries": [
            {"where": "ymax", "temperature": q(T - d.between(2, 15), "degC")},
            {"where": {"x": [0, rounded(0.6 * width)], "y": [0, 0]}, "heat_flux": flux},
        ],
        "time": {"end": q(d.decades(300, 1e4), "yr")},
    }


def supercritical(d: Draw) -> Settings:
    """Water convects over a hot intrusion, on land or under the sea, near its critical point."""
    nx, nz = d.whole(12, 22), d.whole(12, 20)
    width, depth, hot = d.between(2500, 5000), d.between(2500, 4000), q(d.between(450, 750), "degC")
    surface = d.one_of(0.1, d.between(15, 30))
    body = {"x": [0, rounded(0.25 * width)], "y": [-depth, rounded(-0.72 * depth)]}
    cools = d.chance(0.5)
    initial: list[Settings] = [
        {
            "pressure": {"hydrostatic": q(surface, "MPa")},
            "temperature": {"value": "10 degC", "gradient": "40 K/km"},
        }
    ]
    return {
        "mesh": {
            "box": {
                "size": [width, depth],
                "cells": [nx, nz],
                "origin": [0, -depth],
                "growth": [d.between(1, 1.1), 1],
            }
        },
        "fluid": WATER,
        "gravity": 9.81,
        "relative_permeability": {"residual": {"liquid": 0.3}},
        "rock": [
            rock(d, d.between(0.03, 0.1), q(d.decades(0.5, 10), "mD")),
            {"where": body, "permeability": q(d.decades(0.001, 0.1), "mD")},
        ],
        "initial": initial + [{"where": body, "temperature": hot}] * cools,
        "boundaries": [
            {"where": "ymax", "pressure": q(surface, "MPa"), "temperature": "10 degC"},
            {"where": "ymin", "heat_flux": 0.08},
        ]
        + [{"where": dict(body, y=[-depth, -depth]), "temperature": hot}] * (not cools),
        "time": {"end": q(d.decades(5e3, 5e4), "yr")},
    }


def heat_storage(d: Draw) -> Settings:
    """A warm well and a cold one trade places with the seasons, in an aquifer between clays."""
    depth, height, length = d.between(60, 500), d.between(20, 50), d.between(300, 500)
    p, T, years, rest = 0.1 + depth / 100, 10 + 0.025 * depth, d.whole(2, 4), d.one_of(0, 1, 2)
    rate, warm = q(d.between(4, 25), "kg/s"), d.one_of(d.between(25, 35), d.between(50, 90))
    produce = {"produce": {"rate": rate, "min_pressure": q(0.5 * p, "MPa")}}

    def well(name: str, share: float, temperature: float, starts: int) -> Settings:
        inject = {
            "inject": {
                "rate": rate,
                "max_pressure": q(1.5 * p, "MPa"),
                "temperature": q(temperature, "degC"),
            }
        }
        schedule: list[Settings] = []
        for half in range(2 * years):
            schedule.append(
                {"time": q(6 * half, "month"), **(inject if half % 2 == starts else produce)}
            )
            schedule += [{"time": q(6 * half + 6 - rest, "month"), "shut": True}] * (rest > 0)
        first = {key: value for key, value in schedule[0].items() if key != "time"}
        return {
            "name": name,
            "path": [[rounded(share * length), 1, z] for z in (-depth, -depth - height)],
            **first,
            "schedule": schedule[1:],
        }

    return {
        "mesh": {
            "box": {
                "x": {"to": length, "cells": d.whole(12, 18)},
                "y": {"to": 200, "cells": d.whole(4, 5), "first": 15},
                "z": [
                    {"from": -depth - height - 15, "widths": [15]},
                    {"to": -depth, "cells": d.whole(3, 4)},
                    {"widths": [15]},
                ],
            }
        },
        "fluid": WATER,
        "gravity": 9.81,
        "rock": [
            rock(d, 0.35, "0.1 mD", compressibility=d.one_of(0, 5e-9)),
            {
                "where": {"z": [-depth - height, -depth]},
                "porosity": 0.3,
                "permeability": layered(d.decades(3e3, 4e4), d.between(0.1, 0.5), 3),
            },
        ],
        "initial": {
            "pressure": {"hydrostatic": q(p, "MPa"), "datum": -depth},
            "temperature": q(T, "degC"),
        },
        "boundaries": [{"where": side, "state": "initial"} for side in ("xmin", "xmax", "ymax")],
        "wells": [
            well("warm", 0.32, warm, 0),
            well("cold", 0.68, d.between(6, T) if warm < 40 else d.between(25, 40), 1),
        ],
        "time": {"end": q(years, "yr")},
    }
