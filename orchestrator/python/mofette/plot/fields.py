"""Pictures of snapshots: maps of the fields, and profiles along a line."""

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from mofette.plot import geometry
from mofette.plot.geometry import Array, Mesh, Section
from mofette.plot.style import Axes, Pictures, add_legend, calm, panels, time_text, unit_of
from mofette.results import Results, Table

WORK, TROUBLE = "local_iterations", "held_back"
MOST_CURVES = 6


def chosen_fields(snapshot: Table, wanted: str | None) -> list[str]:
    known = [name for name in snapshot if name not in ("cx", "cy", "cz", "volume")]
    if wanted:
        names = [name.strip() for name in wanted.split(",")]
        for name in names:
            if name not in known:
                raise ValueError(f"--field: no field '{name}'; there are {', '.join(known)}")
        return names
    # Fractions sum to 1, so with one or two of them the first is redundant.
    families = [[name for name in known if name.startswith(prefix)] for prefix in ("z_", "s_")]
    needless = [WORK, TROUBLE] + [family[0] for family in families if 0 < len(family) <= 2]
    return [name for name in known if name not in needless]


def colour_scale(name: str, values: Array) -> Normalize:
    low, high = values.min(), values.max()
    if name in (WORK, TROUBLE):
        least = values[values > 0].min(initial=max(high, 1))
        return LogNorm(min(least, max(high / 10, 1)), max(high, 10))
    if high - low > 1e-9 * abs(high):
        return Normalize(low, high)
    if name.startswith(("z_", "s_")):
        return Normalize(0, 1)
    return Normalize(low - 0.05 * abs(low), high + 0.05 * abs(high))


def draw_map(axes: Axes, section: Section, name: str, values: Array) -> None:
    unit = unit_of(name)
    shown = values[section.cells] / unit.size
    colours = colormaps["magma" if name in (WORK, TROUBLE) else unit.colours].with_extremes(
        bad="0.85"
    )
    cells = PolyCollection(
        section.polygons, array=shown, cmap=colours, norm=colour_scale(name, shown), linewidths=0
    )
    cells.set_antialiased(False)  # or seams would show between the cells
    axes.add_collection(cells)
    low, high = section.polygons.min(axis=(0, 1)), section.polygons.max(axis=(0, 1))
    if section.logarithmic:
        radii = np.unique(section.polygons[..., 0])
        low[0] = radii[0] or radii[1] / 2
        axes.set_xscale("log")
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), ylabel=section.labels[1])
    axes.set_title(
        unit.label + (" (grey: none)" if name in (WORK, TROUBLE) and not shown.all() else "")
    )
    axes.grid(False)
    axes.spines[:].set_visible(True)
    ticks = None if name in (WORK, TROUBLE) else MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3)
    axes.figure.colorbar(cells, cax=axes.inset_axes([1.02, 0, 0.025, 1]), ticks=ticks)


def maps(
    section: Section, snapshot: Table, names: list[str], wells: list[Array], title: str
) -> Figure:
    width, height = np.ptp(section.polygons, axis=(0, 1))
    shape = float(np.clip(height / width, 0.125, 2))  # true scale only within these ratios
    if section.logarithmic:
        shape = 0.5
    columns = 3 if shape > 0.6 else 1 if len(names) < 4 else 2
    inches = {1: 7.5, 2: 4.8, 3: 2.8}[columns]
    figure, all_axes = panels(len(names), columns, (inches + 1.3, inches * shape + 0.65))
    for index, (axes, name) in enumerate(zip(all_axes, names)):
        draw_map(axes, section, name, snapshot[name])
        axes.set_box_aspect(shape)
        outline = [withStroke(linewidth=2.2, foreground="black")]
        for well in wells:
            shown = "o" if len(well) == 1 else "-"
            x = np.maximum(well[:, 0], axes.get_xlim()[0])  # a logarithmic axis has no 0
            axes.plot(x, well[:, 1], shown, color="white", fillstyle="none", path_effects=outline)
        if index >= len(names) - columns:
            axes.set_xlabel(section.labels[0])
    figure.suptitle(title + section.place)
    return figure


def abscissa(line: Array, shares: Array, axis_names: str) -> tuple[Array, str]:
    span = line[1] - line[0]
    axis, *others = np.flatnonzero(span)
    if others:
        return shares * np.linalg.norm(span), "distance along the line [m]"
    return line[0, axis] + shares * span[axis], f"{axis_names[axis]} [m]"


def profiles(
    line: Array,
    path: tuple[Array, Array],
    snapshots: dict[str, Table],
    names: list[str],
    mesh: Mesh,
) -> Figure:
    cells, chords = path
    x, label = abscissa(line, chords.mean(axis=1), mesh.axis_names)
    holes = 1 + np.flatnonzero(chords[1:, 0] - chords[:-1, 1] > 1e-3)
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(snapshots)))[::-1]
    figure, all_axes = panels(len(names), 2 if len(names) == 4 else 3, (3.6, 2.6))
    for axes, name in zip(all_axes, names):
        unit = unit_of(name)
        for (time, snapshot), colour in zip(snapshots.items(), colours):
            y = np.insert(snapshot[name][cells] / unit.size, holes, np.nan)
            marker = "." if len(x) < 40 else ""
            axes.plot(np.insert(x, holes, np.nan), y, f"{marker}-", color=colour, label=time)
        axes.set(xlabel=label, ylabel=unit.label)
        if mesh.logarithmic and label == "r [m]":
            axes.set_xscale("log")
        if name in (WORK, TROUBLE):
            axes.set_yscale("symlog", linthresh=1)
        calm(axes)
    add_legend(figure, "time")
    if line.shape[1] > 1:
        start, end = (", ".join(f"{round(x, 6) + 0:g}" for x in point) for point in line)
        figure.suptitle(f"From ({start}) m to ({end}) m")
    return figure


def pictures(run: Results, time: float | None, wanted: str | None, ends: str | None) -> Pictures:
    times = run.times
    last = len(times) - 1 if time is None else int(abs(times - time).argmin())
    spread = np.unique(np.linspace(0, last, MOST_CURVES).round().astype(int))
    series = {time_text(times[at], times[last]): run.fields(times[at]) for at in spread}
    now, snapshot = time_text(times[last]), run.fields(times[last])
    names = chosen_fields(snapshot, wanted)
    mesh = geometry.read_mesh(run.folder)
    wells = geometry.read_wells(run.folder, mesh.dimension)
    line = geometry.parse_line(ends, mesh.dimension) if ends else geometry.default_line(mesh, wells)
    section = Section(mesh, line) if mesh.dimension > 1 else None
    path = section.along_line() if section else geometry.along_segments(mesh, line)
    if ends and not len(path[0]):
        raise ValueError("--line: it misses the mesh")

    def draw(section: Section | None, names: list[str], title: str) -> Figure:
        if not section:
            return profiles(line, path, {now: snapshot}, names, mesh)
        marks = [piece for well in wells for piece in section.trace(well)]
        return maps(section, snapshot, names, marks, title)

    yield "fields", draw(section, names, f"After {now}")
    if section and section.is_horizontal:
        yield "section", draw(Section(mesh, line, vertical=True), names, f"After {now}")
    if len(path[0]):
        # A run that an older release began lacks a field at first.
        whole = {at: table for at, table in series.items() if set(names) <= set(table)}
        yield "profiles", profiles(line, path, whole, names, mesh)
    if TROUBLE in snapshot and snapshot[TROUBLE].sum() >= 20 and not wanted:
        worst = snapshot[TROUBLE].argmax()
        centre = np.array([snapshot[axis][worst] for axis in ("cx", "cy", "cz")])
        through = Section(mesh, line - line[0] + centre) if mesh.dimension == 3 else section
        yield TROUBLE, draw(through, [TROUBLE], f"Slow Newton iterations up to {now}")
    if WORK in snapshot and last > 0 and not wanted:
        yield (
            WORK,
            draw(section, [WORK], f"From {time_text(times[last - 1], times[last])} to {now}"),
        )
