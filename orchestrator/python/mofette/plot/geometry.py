"""A mesh as polygons in a plane, and the cells along a line in it. Cells are taken to be convex."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

CORNERS_OF_XDMF_CODE = {4: 3, 5: 4, 6: 4, 8: 6, 9: 8}
EDGES_OF_SOLID = {
    4: "01 12 20 03 13 23",
    6: "01 12 20 34 45 53 03 14 25",
    8: "01 12 23 30 45 56 67 74 04 15 26 37",
}
HAIR = 1e-9  # of the mesh's size


@dataclass
class Mesh:
    vertices: Array  # vertices x dimension [m]
    blocks: list[tuple[Array, Array]]  # for each shape, its cells and their vertices
    radial: bool = False

    @property
    def dimension(self) -> int:
        return int(self.vertices.shape[1])

    @property
    def axis_names(self) -> str:
        return "rz" if self.radial else "xyz"

    @property
    def logarithmic(self) -> bool:
        """Whether the rings widen so much that a plain r axis would hide the inner ones."""
        if not self.radial:
            return False
        widths = np.diff(np.unique(self.vertices[:, 0]))
        return bool(widths[-1] > 20 * widths[0])


def _split_by_shape(entries: list[int]) -> Iterator[tuple[Array, Array]]:
    rows: dict[int, list[list[int]]] = {}
    at = cell = 0
    while at < len(entries):
        count = CORNERS_OF_XDMF_CODE[entries[at]]
        rows.setdefault(count, []).append([cell, *entries[at + 1 : at + 1 + count]])
        at, cell = at + 1 + count, cell + 1
    for block in map(np.array, rows.values()):
        yield block[:, 0], block[:, 1:]


def read_mesh(folder: Path) -> Mesh:
    with h5py.File(folder / "mesh.h5", "r", locking=False) as file:
        vertices, cells = file["vertices"][()], file["cells"][()]
        radial = "radial" in file.attrs
        if cells.shape == file["volumes"].shape:
            raise ValueError(f"{folder}: its cells are points, so there is no mesh to draw")
    vertices = vertices[:, : 1 + np.flatnonzero(np.ptp(vertices, axis=0))[-1]]
    if cells.size == len(cells):
        return Mesh(vertices, list(_split_by_shape(cells.ravel().tolist())), radial)
    return Mesh(vertices, [(np.arange(len(cells)), cells)], radial)


def _wells_of_settings(path: Path) -> list[Array]:
    """For the runs of older releases, whose mesh.h5 has no wells."""
    if not path.exists():
        return []
    try:
        import yaml
    except ImportError:
        print(f"{path}: install PyYAML (python3-yaml) to draw this run's wells", file=sys.stderr)
        return []
    try:
        # BaseLoader leaves all scalars as text: PyYAML's own rules take 1e+06 for no number.
        settings = yaml.load(path.read_text(errors="replace"), yaml.BaseLoader)
        places = (well.get("at") or well.get("path") for well in settings.get("wells") or [])
        return [np.array(place, dtype=float, ndmin=2) for place in places if place]
    except (yaml.YAMLError, AttributeError, TypeError, ValueError):
        print(f"{path}: cannot read the wells in it, so none are drawn", file=sys.stderr)
        return []


def read_wells(folder: Path, dimension: int) -> list[Array]:
    """The points of each one's `at` or `path` [m]."""
    with h5py.File(folder / "mesh.h5", "r", locking=False) as file:
        if "wells" not in file:
            wells = _wells_of_settings(folder / "settings.yaml")
        elif "points" in file["wells"]:
            wells = np.split(file["wells/points"][()], np.cumsum(file["wells/counts"])[:-1])
        else:
            wells = []
    return [points[:, :dimension] for points in wells]


def parse_line(text: str, dimension: int) -> Array:
    try:
        line = np.array([[float(x) for x in end.split(",")] for end in text.split(":")])
    except ValueError:
        line = np.empty(0)
    if line.shape != (2, dimension) or not np.isfinite(line).all() or not np.ptp(line, 0).any():
        form = ":".join(",".join(axis + end for axis in "XYZ"[:dimension]) for end in "01")
        raise ValueError(f"--line: expected two different points in m, as {form}, not '{text}'")
    return line


def default_line(mesh: Mesh, wells: list[Array]) -> Array:
    """From side to side through the first two wells, or else along r or the longest axis."""
    low, high = mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)
    point, direction = (low + high) / 2, np.eye(mesh.dimension)[np.argmax(high - low)]
    middles = [well.mean(axis=0) for well in wells[:2]]
    if middles and (mesh.radial or mesh.dimension == 3):
        point = middles[0]
    if mesh.radial:
        direction = np.eye(mesh.dimension)[0]
    elif len(middles) > 1 and (middles[0] != middles[1]).any():
        point, direction = middles[0], middles[1] - middles[0]
    moves = direction != 0
    reach = np.sort((np.array([low, high]) - point)[:, moves] / direction[moves], axis=0)
    return np.array([point + reach[0].max() * direction, point + reach[1].min() * direction])


def _heights(points: Array, origin: Array, normal: Array) -> Array:
    """Above a plane that is moved inwards by a hair, so that it runs along no face."""
    heights: Array = (points - origin) @ normal
    if heights.max() < -heights.min():
        heights = -heights
    return np.asarray(heights - HAIR * np.ptp(heights))


def _cut(corners: Array, heights: Array, edges: Array) -> tuple[Array, Array]:
    """Which cells reach height 0, and where each edge does; the others repeat one that does."""
    start, end = heights[:, edges[:, 0]], heights[:, edges[:, 1]]
    crosses = (start > 0) != (end > 0)
    hit = crosses.any(axis=1)
    chosen = np.where(crosses, np.arange(len(edges)), crosses.argmax(axis=1)[:, None])[hit]
    rows, a, b = np.flatnonzero(hit)[:, None], edges[chosen, 0], edges[chosen, 1]
    share = heights[rows, a] / (heights[rows, a] - heights[rows, b])
    return hit, corners[rows, a] + share[..., None] * (corners[rows, b] - corners[rows, a])


def _in_order(polygons: Array) -> Array:
    spokes = polygons - polygons.mean(axis=1, keepdims=True)
    order = np.arctan2(spokes[..., 1], spokes[..., 0]).argsort(axis=1)
    return np.take_along_axis(polygons, order[..., None], axis=1)


class Section:
    """A 2D mesh, or a 3D one's slice along `line`: across z, y or x if it can be, else vertical."""

    def __init__(self, mesh: Mesh, line: Array, vertical: bool = False) -> None:
        self.logarithmic = mesh.logarithmic
        self.axes, self.labels, self.place = (
            np.eye(2),
            [f"{n} [m]" for n in mesh.axis_names[:2]],
            "",
        )
        self._origin = line[0]
        if mesh.dimension == 2:
            blocks = [(cells, mesh.vertices[corners]) for cells, corners in mesh.blocks]
        else:
            self._orient(line, vertical)
            blocks = list(self._slice(mesh, line[0]))
        self.line = line @ self.axes.T
        self.cells = np.concatenate([cells for cells, _ in blocks])
        most = max(polygons.shape[1] for _, polygons in blocks)
        self.polygons = np.concatenate(
            [np.pad(p, ((0, 0), (0, most - p.shape[1]), (0, 0)), "edge") for _, p in blocks]
        )
        if not len(self.cells):
            raise ValueError("--line: it misses the mesh")

    @property
    def is_horizontal(self) -> bool:
        return self.axes.shape[1] == 3 and not self.axes[:, 2].any()

    def _orient(self, line: Array, vertical: bool) -> None:
        direction = line[1] - line[0]
        still = np.flatnonzero(direction[: 2 if vertical else 3] == 0)
        if not len(still):
            along = np.append(direction[:2], 0) / np.hypot(*direction[:2])
            self.axes, self.labels = np.array([along, [0, 0, 1]]), ["along the slice [m]", "z [m]"]
            self.place = ", in the vertical plane of the profiles"
        else:
            across = still[-1]
            self.axes = np.delete(np.eye(3), across, axis=0)
            self.labels = [f"{name} [m]" for name in "xyz" if name != "xyz"[across]]
            self.place = f", at {'xyz'[across]} = {line[0, across]:g} m"

    def _slice(self, mesh: Mesh, origin: Array) -> Iterator[tuple[Array, Array]]:
        heights = _heights(mesh.vertices, origin, np.cross(self.axes[0], self.axes[1]))
        flat = mesh.vertices @ self.axes.T
        for cells, corners in mesh.blocks:
            edges = np.array([[*map(int, e)] for e in EDGES_OF_SOLID[corners.shape[1]].split()])
            hit, points = _cut(flat[corners], heights[corners], edges)
            yield cells[hit], _in_order(points)

    def trace(self, path: Array) -> list[Array]:
        """The pieces of a path that lie in the plane, and the single points where it crosses."""
        flat = path @ self.axes.T
        if path.shape[1] == 2:
            return [flat]
        heights = (path - self._origin) @ np.cross(self.axes[0], self.axes[1])
        heights[abs(heights) < 1e-6] = 0
        runs = np.split(np.arange(len(path)), 1 + np.flatnonzero(np.diff(heights == 0)))
        pieces = [flat[run] for run in runs if heights[run[0]] == 0]
        for at in np.flatnonzero(heights[:-1] * heights[1:] < 0):
            share = heights[at] / (heights[at] - heights[at + 1])
            pieces.append(flat[[at]] + share * (flat[at + 1] - flat[at]))
        return pieces

    def along_line(self) -> tuple[Array, Array]:
        """The cells that the line crosses, in order, and the shares of it where each lies."""
        start, span = self.line[0], self.line[1] - self.line[0]
        corners = np.arange(self.polygons.shape[1])
        heights = _heights(self.polygons, start, np.array([-span[1], span[0]]))
        hit, points = _cut(self.polygons, heights, np.column_stack([corners, np.roll(corners, 1)]))
        shares = np.clip((points - start) @ span / (span @ span), 0, 1)
        chords = np.column_stack([shares.min(axis=1), shares.max(axis=1)])
        order = chords[:, 0].argsort()
        order = order[np.ptp(chords[order], axis=1) > 1e3 * HAIR]
        return self.cells[hit][order], chords[order]


def along_segments(mesh: Mesh, line: Array) -> tuple[Array, Array]:
    """Section.along_line for a 1D mesh."""
    ((cells, corners),) = mesh.blocks
    shares = (mesh.vertices[corners, 0] - line[0]) / (line[1] - line[0])
    chords = np.sort(np.clip(shares, 0, 1), axis=1)
    order = chords[:, 0].argsort()
    order = order[np.ptp(chords[order], axis=1) > 0]
    return cells[order], chords[order]
