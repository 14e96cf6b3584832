"""Draws the README's picture: draw_cold_co2.py RESULTS PICTURE."""

import sys

import meshio
from matplotlib import pyplot

PANELS = {"T": ("temperature [K]", "inferno"), "s_gas": ("gas saturation", "viridis")}


def main(results: str, picture: str) -> None:
    with meshio.xdmf.TimeSeriesReader(f"{results}/fields.xdmf") as reader:
        points, (cells,) = reader.read_points_cells()
        _, _, fields = reader.read_data(reader.num_steps - 1)
    figure, axes = pyplot.subplots(len(PANELS), figsize=(9, 3.9), sharex=True, layout="constrained")
    for axis, (name, (label, colours)) in zip(axes, PANELS.items(), strict=True):
        patch = axis.tripcolor(*points.T[:2], cells.data, fields[name][0], cmap=colours)
        axis.set(aspect="equal", ylabel="y [m]", xmargin=0, ymargin=0)
        figure.colorbar(patch, label=label, pad=0.01, aspect=10)
    axes[-1].set_xlabel("x [m]")
    figure.savefig(picture, dpi=110)


if __name__ == "__main__":
    main(*sys.argv[1:])
