"""What all pictures share: units, labels, colours and layout."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from matplotlib import cycler
from matplotlib.figure import Figure

Axes = Any
Pictures = Iterator[tuple[str, Figure]]  # each with a name for its file

# Okabe and Ito's colours, which colour-blind readers can tell apart, and three more.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000"]
COLOURS += ["#7f3c8d", "#999933", "#888888"]
FAILURE = "#c1121f"
WASTED: dict[str, Any] = {"facecolor": "white", "hatch": "/////", "linewidth": 0.6}
STYLE = {
    "savefig.dpi": 130,
    "figure.constrained_layout.w_pad": 0.1,
    "figure.constrained_layout.h_pad": 0.06,
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 10,
    "axes.prop_cycle": cycler(linestyle=["-", "--", ":"]) * cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 5),
    "grid.color": "0.9",
    "legend.frameon": False,
    "lines.markersize": 4,
    "text.usetex": False,
}


class Unit(NamedTuple):
    label: str
    size: float = 1.0  # in SI
    colours: str = "viridis"


QUANTITIES = {
    "p": Unit("pressure [MPa]", 1e6),
    "T": Unit("temperature [K]", 1, "inferno"),
    "h": Unit("enthalpy [kJ/mol]", 1e3, "magma"),
    "rho": Unit("density [kmol/m³]", 1e3, "cividis"),
    "rate": Unit("rate into the rock [mol/s]"),
    "newton": Unit("Newton iterations"),
    "mass_rate": Unit("mass rate [kg/s]"),
    "steam_fraction": Unit("gas fraction by mass"),
    "heat_rate": Unit("heat rate [MW]", 1e6),
    "newton_wasted": Unit("wasted Newton iterations"),
    "steps_wasted": Unit("wasted steps"),
    "flash_iterations": Unit("local iterations"),
    "flash_states": Unit("states flashed"),
    "balance": Unit("largest balance error"),
    "equilibration.stride": Unit("Newton iterations per equilibration"),
    "equilibration.tolerance": Unit("local tolerance"),
    "time": Unit("time reached [d]", 86400),
}
FAMILIES = {"z": "{} mole fraction", "s": "{} saturation", "seconds": "{} time [s]"}
TIMES = {"yr": 365.25 * 86400, "d": 86400.0, "h": 3600.0, "min": 60.0}


def plain(text: object) -> str:
    """Keeps matplotlib from reading a name as mathematics, or hiding it from a legend."""
    return re.sub(r"^_", " _", str(text).replace("$", r"\$"))


def file_stem(name: str) -> str:
    return re.sub(r"[^\w.+-]+", "_", name).lstrip(".-")[:60] or "plot"


def unit_of(name: str) -> Unit:
    family, _, member = name.partition("_")
    if family in FAMILIES and member:
        return Unit(plain(FAMILIES[family].format(member)))
    return QUANTITIES.get(name, Unit(plain(name.replace("_", " "))))


def time_unit(longest: float) -> Unit:
    return next((Unit(*unit) for unit in TIMES.items() if longest >= 3 * unit[1]), Unit("s"))


def time_text(time: float, longest: float | None = None) -> str:
    unit = time_unit(longest or time)
    return f"{time / unit.size:.4g} {unit.label}"


def panels(count: int, columns: int, size: tuple[float, float] = (4.0, 2.7)) -> tuple[Figure, Any]:
    """A figure and its `count` axes, each of `size` inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(size[0] * columns, size[1] * rows + 0.3), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def add_legend(figure: Figure, title: str | None = None) -> None:
    """One for all panels, to their right, where it hides nothing."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles))
    if entries:
        figure.legend(
            entries.values(),
            entries.keys(),
            title=title,
            loc="center left",
            bbox_to_anchor=(1, 0.5),
        )


def calm(axes: Axes) -> None:
    """Shows a constant as a flat line, and not its rounding errors."""
    low, high = axes.get_ylim()
    if high - low < 1e-6 * abs(high):
        axes.set_ylim(low - 0.05 * abs(low), high + 0.05 * abs(high))
