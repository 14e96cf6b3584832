"""The pictures that a study asks for, from study.csv, study.json and its members' wells."""

import json
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mofette.plot import comparison
from mofette.plot.comparison import Members, text_of
from mofette.plot.histories import well_curves
from mofette.plot.style import FAILURE, Pictures, plain
from mofette.results import Results, read_table

KEYS = ("x", "y", "by", "log", "well", "title")
USUAL_Y = ["newton", "flash_iterations", "seconds_total"]

Plot = dict[str, Any]


def listed(value: Any) -> list[str]:
    if value is None:
        return []
    return [str(item) for item in (value if isinstance(value, list) else [value])]


def require(names: Iterable[str], known: Iterable[str], kind: str) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            raise ValueError(f"unknown {kind} '{name}'; there are {', '.join(known)}")


def is_log(plot: Plot, axis: str, column: str) -> bool:
    return bool({axis, column} & set(listed(plot.get("log"))))


def well_plot(folder: Path, members: Members, plot: Plot) -> tuple[str, Figure]:
    well = text_of(plot["well"])
    wells = [Results(folder / member).wells for member in members.table["member"]]
    if any(wells):
        require([well], dict.fromkeys(name for some in wells for name in some), "well")
    labels = members.labels(members.telling_apart([]) or ["member"])
    curves = {
        label + ("" if done else " (failed)"): some[well]
        for label, some, done in zip(labels, wells, members.done)
        if well in some
    }
    names = listed(plot.get("y")) or ["p", "rate", "T", "h"]
    if curves:
        require(names, dict.fromkeys(name for table in curves.values() for name in table), "column")
    figure = well_curves(curves, names)
    for axes, name in zip(figure.axes, names):
        if is_log(plot, "y", name):
            axes.set_yscale("log")
        if is_log(plot, "x", "t"):
            axes.set_xscale("log")
    figure.suptitle(plain(well))
    return f"{well}-{'-'.join(names)}", figure


def table_plot(members: Members, plot: Plot) -> tuple[str, Figure]:
    x = str(plot.get("x", members.usual_x()))
    names = listed(plot.get("y")) or [name for name in USUAL_Y if name in members.table]
    by = listed(plot.get("by"))
    require([x, *names, *by], members.table, "column")
    require(listed(plot.get("log")), ["x", "y", x, *names], "axis")
    for name in names:
        if members.table[name].dtype.kind != "f":
            raise ValueError(f"the column '{name}' holds no numbers")
    logs = {name: is_log(plot, "y", name) for name in names}
    figure = comparison.compare(members, x, logs, by, is_log(plot, "x", x))
    return f"{'-'.join(names)}-vs-{x.rpartition('.')[2]}", figure


def draw(folder: Path, members: Members, plot: Any) -> tuple[str, Figure]:
    if not isinstance(plot, dict):
        raise ValueError("expected a map, such as {x: name, y: newton}")
    require(plot, KEYS, "key")
    name, figure = well_plot(folder, members, plot) if "well" in plot else table_plot(members, plot)
    if "title" in plot:
        figure.suptitle(plain(plot["title"]))
    if not members.done.all():
        failed = np.flatnonzero(~members.done)
        notes = [f"{members.table['member'][at]} ({members.table['status'][at]})" for at in failed]
        text = textwrap.fill("Not completed: " + ", ".join(notes), int(15 * figure.get_figwidth()))
        figure.text(0.01, 0, plain(text), color=FAILURE, fontsize=8, va="top")
    return name, figure


def pictures(folder: Path) -> Pictures:
    table, path = read_table(folder / "study.csv"), folder / "study.json"
    if not ({"member", "status"} <= set(table) and len(table["member"])):
        raise ValueError(f"{folder / 'study.csv'} lists no members")
    try:
        plots = (json.loads(path.read_bytes()).get("plots") if path.exists() else None) or [{}]
    except (ValueError, AttributeError) as cause:
        raise ValueError(f"{path}: {cause}") from None
    members, mistakes = Members(table), []
    for index, plot in enumerate(plots if isinstance(plots, list) else [plots]):
        try:
            yield draw(folder, members, plot)
        except ValueError as cause:
            mistakes.append(f"plots.{index}: {cause}")
    if mistakes:
        raise ValueError("\n".join(mistakes))
