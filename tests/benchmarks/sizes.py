"""How time and memory grow with the cells, and what a second rank gains."""

import argparse
import math
from pathlib import Path
from statistics import median

from marks import Mark
from measure import ROOT, Command, Simulation, execute, median_run, show, simulate

COLD_CO2 = ROOT / "configs" / "cold-co2"
MILLION = ROOT / "configs" / "million" / "million.yaml"
CELLS_AT_ONE_METRE = 4700  # about what gmsh makes of domain.geo
FULL_SIZE, BASE_SIZE, RANKS_SIZE = 18_500, 300, 200_000


def cold_co2(options: argparse.Namespace, cells: float, cores: list[int]) -> Command:
    """The shortened case on about so many cells. Its mesh is made once, outside the timing."""
    h = f"{math.sqrt(CELLS_AT_ONE_METRE / (cells * options.scale)):.4g}"
    geometry = COLD_CO2 / "domain.geo"
    mesh: Path = options.build.resolve() / "tests" / f"domain-{h}.msh"
    if not mesh.exists() or mesh.stat().st_mtime < geometry.stat().st_mtime:
        draft = mesh.with_suffix(".draft.msh")
        execute(["gmsh", "-2", geometry, "-setnumber", "h", h, "-o", draft], cores)
        draft.replace(mesh)
    settings = [f"mesh.file={mesh}", f"time.end={options.end}", "time.tolerance=none"]
    return [COLD_CO2 / "h0.5.yaml", *(f"--set={setting}" for setting in settings)]


def run_in_turns(
    options: argparse.Namespace, setups: list[tuple[Command, list[int]]], weigh: bool = False
) -> list[list[Simulation]]:
    """For each pair of arguments and cores, its runs."""
    rounds = [
        [simulate(options.build, arguments, cores, weigh) for arguments, cores in setups]
        for _ in range(options.repeats)
    ]
    return [list(runs) for runs in zip(*rounds, strict=True)]


def compare_sizes(options: argparse.Namespace, cores: list[int]) -> list[Mark]:
    sizes = {"base": BASE_SIZE, "full size": FULL_SIZE, "ten times": 10 * FULL_SIZE}
    setups = [(cold_co2(options, cells, cores), cores) for cells in sizes.values()]
    runs = run_in_turns(options, setups, weigh=True)
    base, small, large = map(median_run, runs)
    peaks = [median(run.peak_bytes for run in alike) for alike in runs]
    for label, run, peak in zip(sizes, (base, small, large), peaks, strict=True):
        show(label, run)
        show("", f"{run.linear / run.newton:.1f} linear iterations a solve, {peak / 1e6:.0f} MB")
    growth = (large.linear / large.newton) / (small.linear / small.newton)
    kilobytes = 1e-3 * (peaks[2] - peaks[0]) / (large.cells - base.cells)
    return [
        Mark(
            "Ten times the cells: cost per cell and iteration",
            large.cost / small.cost,
            "at most",
            1.5,
        ),
        Mark("Ten times the cells: linear iterations a solve", growth, "at most", 1.5),
        Mark("Memory of all processes, kB a cell above the base", kilobytes, "at most", 5),
    ]


def compare_ranks(options: argparse.Namespace, cores: list[int]) -> list[Mark]:
    """Each rank has one core, which it shares with a worker."""
    if len(cores) < 2:
        raise RuntimeError("two ranks need two cores")
    case = cold_co2(options, RANKS_SIZE, cores)
    setups: list[tuple[Command, list[int]]] = [
        ([*case, f"--ranks={n}", f"--workers={n}"], cores[:n]) for n in (1, 2)
    ]
    one, two = map(median_run, run_in_turns(options, setups))
    show("1 rank", one)
    show("2 ranks", two)
    return [Mark("One rank's time over two ranks'", one.seconds / two.seconds, "at least", 1.6)]


def run_million(options: argparse.Namespace, cores: list[int]) -> list[Mark]:
    """One run, since only its memory is judged."""
    cells = [max(round(n * options.scale ** (1 / 3)), 1) for n in (200, 125, 40)]
    run = simulate(options.build, [MILLION, f"--set=mesh.box.cells={cells}"], cores[:2], weigh=True)
    show("3D doublet", run)
    label = f"Memory of all processes for {run.cells} cells in 3D, GB"
    return [Mark(label, run.peak_bytes / 1e9, "at most", 20)]
