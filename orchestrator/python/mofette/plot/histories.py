"""Pictures of a run's tables: wells, observation points, steps, iterations and residuals."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mofette.plot.geometry import Array
from mofette.plot.style import (
    COLOURS,
    FAILURE,
    WASTED,
    Axes,
    Pictures,
    add_legend,
    calm,
    panels,
    plain,
    time_unit,
    unit_of,
)
from mofette.results import Results, Table

MOST_MARKERS = 150
LATER_WELL_COLUMNS = ("mass_rate", "steam_fraction", "heat_rate")


def well_curves(curves: dict[str, Table], names: list[str]) -> Figure:
    """A panel for each of the columns `names`, with a curve from each table that has it."""
    time = time_unit(max((table["t"].max() for table in curves.values()), default=0))
    figure, all_axes = panels(len(names), 2 if len(names) == 4 else 3)
    for axes, name in zip(all_axes, names):
        unit = unit_of(name)
        for label, table in curves.items():
            t = table["t"] / time.size
            y = table.get(name, t * np.nan) / unit.size
            axes.plot(t, y, marker="." if len(t) < 50 else "", label=plain(label))
        axes.set(xlabel=f"time [{time.label}]", ylabel=unit.label)
        calm(axes)
    add_legend(figure)
    return figure


def step_sizes(steps: Table) -> Figure:
    time, length = time_unit(steps["t"].max()), time_unit(3 * steps["dt"].max())
    t, dt = steps["t"] / time.size, steps["dt"] / length.size
    figure, all_axes = panels(2, 2)
    cut = steps["steps_wasted"] > 0
    for axes, x, label in zip(all_axes, (steps["step"], t), ("step", f"time [{time.label}]")):
        axes.semilogy(x, dt, ".-" if len(t) < MOST_MARKERS else "-", label="accepted")
        if cut.any():
            axes.plot(x[cut], dt[cut], "v", color=FAILURE, label="after wasted attempts")
        axes.set(xlabel=label, ylabel=f"step size [{length.label}]")
    all_axes[0].xaxis.set_major_locator(MaxNLocator(integer=True))
    add_legend(figure)
    return figure


def wasted_rows(log: Table, steps: Table) -> Array:
    """The rows of iterations.csv that are not of an accepted step's last attempt."""
    attempt = np.cumsum(log["iteration"] == 0)
    last_row = np.searchsorted(log["step"], log["step"], side="right") - 1
    accepted = np.isin(log["step"] + 1, steps.get("step", []))  # the log counts the steps before
    return np.asarray((attempt != attempt[last_row]) | ~accepted)


def draw_work(axes: Axes, step: Array, kept: Array, wasted: Array | None) -> None:
    colour, label = ("0.5", "kept or wasted") if wasted is None else (COLOURS[0], "kept")
    axes.bar(step, kept, color=colour, label=label)
    if wasted is not None and (some := wasted > 0).any():
        style = WASTED | {"edgecolor": FAILURE, "label": "wasted"}
        for bar in axes.bar(step[some], wasted[some], bottom=kept[some], **style):
            bar.sticky_edges.y.clear()
    axes.set(xlabel="step", xmargin=0.01)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))


def work_per_step(steps: Table, log: Table) -> Figure:
    figure, (outer, inner) = panels(2, 2)
    draw_work(outer, steps["step"], steps["newton"], steps["newton_wasted"])
    outer.set_ylabel("Newton iterations")
    if len(log.get("step", [])):
        costs = log["flash_iterations"] * wasted_rows(log, steps)
        wasted = np.array([costs[log["step"] + 1 == step].sum() for step in steps["step"]])
        draw_work(inner, steps["step"], steps["flash_iterations"] - wasted, wasted)
    else:
        draw_work(inner, steps["step"], steps["flash_iterations"], None)
    inner.set_ylabel("local iterations")
    add_legend(figure)
    return figure


def residuals(log: Table, steps: Table) -> Figure:
    figure, (axes,) = panels(1, 1, (9, 3.4))
    rows = np.arange(len(log["step"]), dtype=float)
    starts = np.flatnonzero(log["iteration"] == 0)
    labels = {n: n.removeprefix("residual_") for n in log if n.startswith("residual_")}
    for name, label in (labels | {"local_residual": "local (largest)"}).items():
        y = np.where(log[name] > 0, log[name], np.nan)
        curve = (np.insert(values, starts, np.nan) for values in (rows, y))
        axes.plot(*curve, marker=".", markersize=3, linewidth=1, label=plain(label))
    wasted = wasted_rows(log, steps)
    if wasted.any():
        edges = np.repeat(rows, 2) + np.tile([-0.5, 0.5], len(rows))
        style = {"color": FAILURE, "alpha": 0.1, "linewidth": 0, "label": "not kept"}
        axes.fill_between(
            edges, 0, np.repeat(wasted, 2), transform=axes.get_xaxis_transform(), **style
        )
    if np.isfinite(axes.dataLim.ymax):
        axes.set_yscale("log")
    axes.set(xlabel="Newton iterations so far", ylabel="residual", xmargin=0.01)
    add_legend(figure)
    return figure


def telling_fractions(curves: dict[str, Table], prefix: str) -> list[str]:
    """With only two fractions the first is redundant, and is left out."""
    names = [name for name in next(iter(curves.values())) if name.startswith(prefix)]
    return names[1:] if len(names) <= 2 else names


def pictures(run: Results) -> Pictures:
    wells, steps, log = run.wells, run.steps, run.iterations
    if wells:
        shown = telling_fractions(wells, "z_")
        # A run that the first release began lacks these.
        later = [name for name in LATER_WELL_COLUMNS if name in next(iter(wells.values()))]
        yield "wells", well_curves(wells, ["p", "rate", "T", "h", *shown, *later])
    if points := run.observations:
        shown = telling_fractions(points, "z_") + telling_fractions(points, "s_")
        yield "observations", well_curves(points, ["p", "T", "h", *shown])
    if len(steps.get("step", [])):
        yield "steps", step_sizes(steps)
        yield "iterations", work_per_step(steps, log)
    if len(log.get("step", [])):
        yield "residuals", residuals(log, steps)
