"""Columns of study.csv against each other: lines over numbers, grouped bars over anything else."""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from mofette.plot.geometry import Array
from mofette.plot.style import COLOURS, FAILURE, WASTED, Axes, add_legend, panels, plain, unit_of
from mofette.results import Table

MARKERS = "os^Dv<>p"
MOST_TICKS = 10
STRIDE = "equilibration.stride"


def text_of(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


class Members:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.done = np.isin(table["status"], ["completed", "stopped"])
        columns = list(table)
        self.settings = [name for name in columns[: columns.index("status")] if name != "member"]

    def variety(self, keys: list[str]) -> int:
        return len(set(self.labels(keys)))

    def labels(self, keys: list[str]) -> list[str]:
        def part(key: str, value: Any) -> str:
            prefix = f"{key.rpartition('.')[2]} " if isinstance(value, float) else ""
            return prefix + text_of(value)

        rows = range(len(self.done))
        return [", ".join(part(key, self.table[key][row]) for key in keys) for row in rows]

    def telling_apart(self, given: list[str]) -> list[str]:
        """The further columns that it takes to tell all members apart."""
        keys = list(given)
        for key in [*self.settings, "member"]:
            if self.variety([*keys, key]) > self.variety(keys):
                keys.append(key)
        return keys[len(given) :]

    def usual_x(self) -> str:
        return next((key for key in self.settings[::-1] if self.variety([key]) > 1), "member")


@dataclass
class Series:
    label: str
    colour: str
    marker: str
    rows: Array
    x: Array
    width: float = 0  # of a bar; 0 for a line


def draw_series(axes: Axes, members: Members, series: Series, name: str) -> None:
    done = members.done[series.rows]
    y = np.where(done, members.table[name][series.rows], np.nan) / unit_of(name).size
    wasted = members.table.get(f"{name}_wasted", np.zeros(len(members.done)))[series.rows]
    some, colour = done & (wasted > 0), series.colour
    if series.width:
        axes.bar(series.x, y, series.width, color=colour, label=series.label)
        style = {"bottom": y[some], "edgecolor": colour, **WASTED}
        for bar in axes.bar(series.x[some], wasted[some], series.width, **style):
            bar.sticky_edges.y.clear()
    else:
        axes.plot(series.x, y, f"{series.marker}-", color=colour, label=series.label)
        axes.vlines(series.x[some], y[some], (y + wasted)[some], colour, ":")
        axes.plot(series.x[some], (y + wasted)[some], series.marker, color=colour, mfc="white")
    foot = {"transform": axes.get_xaxis_transform(), "markersize": 8, "markeredgecolor": FAILURE}
    axes.plot(series.x[~done], np.full((~done).sum(), 0.04), "X", color=colour, **foot)


def explain_marks(axes: Axes, members: Members, names: list[str], bars: bool) -> None:
    if any((members.table.get(f"{name}_wasted", 0) * members.done > 0).any() for name in names):
        if bars:
            axes.fill_between([], [], edgecolor="0.3", label="wasted", **WASTED)
        else:
            axes.plot([], [], "o:", color="0.3", mfc="white", label="with the wasted")
    if not members.done.all():
        axes.plot([], [], "X", color="white", mec=FAILURE, markersize=8, label="failed")


def split(members: Members, keys: list[str], x: Array, bars: bool) -> list[Series]:
    labels, result = np.array(members.labels(keys)), []
    for index, label in enumerate(dict.fromkeys(labels)):
        rows = np.flatnonzero(labels == label)
        rows = rows[x[rows].argsort()]
        colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
        result.append(Series(plain(label), colour, marker, rows, x[rows]))
    if bars:
        groups = x.astype(int)
        sizes, placed = np.bincount(groups), np.zeros(groups.max() + 1)
        for series in result:
            group, series.width = groups[series.rows], 0.8 / sizes.max()
            series.x = group + (placed[group] - (sizes[group] - 1) / 2) * series.width
            placed[group] += 1
    return result


def name_groups(axes: Axes, groups: list[str]) -> None:
    slanted = max(map(len, groups)) * len(groups) > 40
    style = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axes.set_xticks(range(len(groups)), [plain(textwrap.fill(g, 30)) for g in groups], **style)
    axes.set_xlim(-0.6, len(groups) - 0.4)
    axes.grid(False, axis="x")


def tick_text(value: float, log: bool) -> str:
    is_power = log and value > 0 and np.log10(value).is_integer()
    return f"$10^{{{np.log10(value):.0f}}}$" if is_power else f"{value:g}"


def mark_numbers(axes: Axes, x: Array, log: bool, never: float | None) -> None:
    values = np.unique(x[np.isfinite(x)])
    if log and (values > 0).any():
        axes.set_xscale("log")
        values = values[values > 0]
    places = np.log(values) if axes.get_xscale() == "log" else values
    roomy = 1 < len(values) <= MOST_TICKS and np.diff(places).min() > 0.08 * np.ptp(places)
    if roomy or never:
        axes.set_xticks(values, ["never" if v == never else tick_text(v, log) for v in values])
        axes.xaxis.set_minor_locator(NullLocator())


def scale_y(axes: Axes, values: Array, log: bool) -> None:
    """From zero or from a power of ten, so that small differences look small."""
    if log and (values > 0).any():
        axes.set_yscale("log")
        axes.set_ylim(bottom=10 ** np.floor(np.log10(0.8 * values[values > 0].min())))
    else:
        axes.set_ylim(min(0, axes.dataLim.ymin), 1.05 * max(axes.dataLim.ymax, 0) or 1)


def compare(members: Members, x: str, logs: dict[str, bool], by: list[str], log_x: bool) -> Figure:
    """A panel for each column in `logs`, which says whether its axis is logarithmic."""
    column = members.table[x]
    bars = column.dtype.kind != "f"
    groups = list(dict.fromkeys(column))
    places = np.array([groups.index(v) for v in column]) if bars else column / unit_of(x).size
    never = places.max() + 1 if x == STRIDE and 0 in groups else None
    if never:  # a stride of 0 is longer than any other
        places = np.where(places == 0, never, places)
    all_series = split(members, by + members.telling_apart([x, *by]), places, bars)
    width = max(4.0, 0.3 * len(groups)) if bars else 4.0
    figure, all_axes = panels(len(logs), 2 if len(logs) == 4 else 3, (width, 3.1))
    for axes, (name, log) in zip(all_axes, logs.items()):
        for series in all_series:
            draw_series(axes, members, series, name)
        scale_y(axes, members.table[name][members.done] / unit_of(name).size, log)
        if bars:
            name_groups(axes, groups)
        else:
            mark_numbers(axes, places, log_x, never)
        axes.set(xlabel="" if x in ("name", "member") else unit_of(x).label)
        axes.set(ylabel=unit_of(name).label)
    explain_marks(all_axes[-1], members, list(logs), bars)
    add_legend(figure)
    return figure
