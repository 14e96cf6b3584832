"""Random numbers, and the pieces of a case that several families draw from them."""

import math
import random
from typing import Any

Settings = dict[str, Any]

YEAR = 365.25 * 86400
WATER = {"backend": "if97"}
THREE = ["aqueous", "liquid", "gas"]


class Draw(random.Random):
    """Draws have three digits, so that a case reads like one that was typed."""

    def between(self, low: float, high: float) -> float:
        return rounded(low + (high - low) * self.random())

    def decades(self, low: float, high: float) -> float:
        return rounded(low * (high / low) ** self.random())

    def whole(self, low: int, high: int) -> int:
        return low + int((high - low + 1) * self.random())

    def one_of(self, *choices: Any) -> Any:
        return choices[self.whole(0, len(choices) - 1)]

    def chance(self, share: float) -> bool:
        return self.random() < share


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def q(value: float, unit: str) -> str:
    return f"{value:.4g} {unit}"


def boiling_pressure(celsius: float) -> float:
    """Of water, in MPa: Wagner and Pruss's equation."""
    T = celsius + 273.15
    t = 1 - T / 647.096
    terms = zip(
        (-7.85951783, 1.84408259, -11.7866497, 22.6807411, -15.9618719, 1.80122502),
        (1, 1.5, 3, 3.5, 4, 7.5),
    )
    return 22.064 * math.exp(647.096 / T * sum(a * t**n for a, n in terms))


def rock(d: Draw, porosity: float, permeability: str | list[str], **more: float) -> Settings:
    return {
        "porosity": porosity,
        "permeability": permeability,
        "density": 2650,
        "heat_capacity": d.between(800, 1000),
        "bulk_conductivity": d.between(1.8, 3),
        **more,
    }


def layered(k: float, ratio: float, axes: int = 2) -> list[str]:
    return [q(k, "mD")] * (axes - 1) + [q(k * ratio, "mD")]


def lognormal(d: Draw, shape: list[int], mean: float, sigma: float) -> str:
    """A table of permeabilities with a few cells' correlation, from a sum of random waves."""
    waves = [([d.between(-0.9, 0.9) for _ in shape], d.between(0, 2 * math.pi)) for _ in range(24)]
    lines = ["permeability [mD]"]
    for cell in range(math.prod(shape)):
        place = [cell // math.prod(shape[:axis]) % shape[axis] for axis in range(len(shape))]
        normal = sum(
            math.cos(phase + sum(k * x for k, x in zip(wave, place))) for wave, phase in waves
        ) / math.sqrt(12)
        lines.append(f"{mean * math.exp(sigma * normal):.3g}")
    return "\n".join(lines) + "\n"


def steam_curves(d: Draw) -> Any:
    residual = {"liquid": d.between(0.2, 0.35), "gas": d.one_of(0, 0.05)}
    return d.one_of(
        {"model": "corey", "residual": residual},
        {"residual": residual},
        {"model": {"liquid": "corey", "gas": "complement"}, "residual": residual},
    )


def brine_curves(d: Draw, entry: float) -> tuple[Settings, Settings]:
    """Relative permeability and capillary pressure, with an entry pressure in kPa."""
    water, gas = d.between(0.15, 0.35), d.one_of(0, 0.05, 0.1)
    if d.chance(0.5):
        index = d.between(1.5, 3)
        return (
            {"model": "brooks_corey", "lambda": index, "residual": {"liquid": water, "gas": gas}},
            {
                "model": "brooks_corey",
                "pressure": q(entry, "kPa"),
                "lambda": index,
                "residual": rounded(water - 0.05),
            },
        )
    m = d.between(0.4, 0.7)
    return (
        {
            "model": {"liquid": "van_genuchten", "gas": "corey"},
            "m": m,
            "residual": {"liquid": water, "gas": gas},
            "full_at": {"liquid": 1},
        },
        {
            "model": "van_genuchten",
            "pressure": q(entry, "kPa"),
            "m": m,
            "residual": rounded(water - 0.05),
        },
    )


def brine(d: Draw, *others: str, **more: list[str]) -> Settings:
    return {
        "eos": "soreide-whitson",
        "components": ["H2O", "CO2", *others],
        "salinity": q(d.between(0, 3), "mol/kg"),
        **more,
    }
