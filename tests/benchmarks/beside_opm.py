"""Mofette beside OPM: the whole cold CO2 case, and the flash alone."""

import argparse
import math
import re
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

from marks import Mark
from measure import ROOT, Simulation, execute, find, median_run, show, simulate

OPM = ROOT / "tests" / "benchmarks" / "opm"
STATES = ROOT / "tests" / "data" / "flash" / "h2o_co2.csv"
LBC = ROOT / "configs" / "fluids" / "h2o_co2_lbc.yaml"
FREE_STEPS = "--set=time.tolerance=none"  # OPM does not control its error in time either

# Spares Flow the start of Open MPI's daemon and its survey of devices, as Mofette spares itself.
ONE_HOST_MPI = {
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "HWLOC_PLUGINS_PATH": "",
    "HWLOC_COMPONENTS": "-linuxio,-x86",
}


def simulate_with_opm(deck: Path, cores: list[int]) -> Simulation:
    with tempfile.TemporaryDirectory() as out:
        options = [f"--output-dir={out}", f"--threads-per-process={len(cores)}"]
        done = execute(["flow", deck, *options], cores, ONE_HOST_MPI)
    cells = math.prod(map(int, find(r"DIMENS\s+(\d+)\s+(\d+)\s+(\d+)", deck.read_text())))
    newton = int(find(r"Overall Newton Iterations:\s+(\d+)", done.output)[0])
    return Simulation(done.seconds, cells, newton)


def compare_case(options: argparse.Namespace, cores: list[int]) -> list[Mark]:
    # In turns, so that a change in the machine's load meets both.
    our_runs, opm_runs = [], []
    for _ in range(options.repeats):
        our_runs.append(simulate(options.build, [options.case, FREE_STEPS], cores))
        opm_runs.append(simulate_with_opm(options.deck, cores))
    ours, opm = median_run(our_runs), median_run(opm_runs)
    show("OPM Flow", opm)
    show("Mofette", ours)
    wire = median(100 * run.parts["wire"] / run.parts["total"] for run in our_runs)
    return [
        Mark("Whole case: OPM's time over Mofette's", opm.seconds / ours.seconds, "at least", 15),
        Mark("Per cell and iteration: OPM's over Mofette's", opm.cost / ours.cost, "at least", 3),
        Mark("Wire, % of the run", wire, "at most", 10),
    ]


def count_iterations(options: argparse.Namespace, cores: list[int]) -> list[Mark]:
    """One run of each, since counts do not vary."""
    plain = simulate(options.build, [options.case, FREE_STEPS], cores)
    show("as it is", plain)
    lbc = simulate(options.build, [options.case, FREE_STEPS, "--set", f"fluid={LBC}"], cores)
    show("with LBC", lbc)
    return [
        Mark("Newton iterations, wasted ones too", plain.newton, "at most", 110),
        Mark("The same with LBC", lbc.newton, "at most", 145),
    ]


def build_yardstick(build: Path, cores: list[int]) -> Path:
    source, program = OPM / "flash_yardstick.cpp", build / "tests" / "flash_yardstick"
    if not program.exists() or program.stat().st_mtime < source.stat().st_mtime:
        flags = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG"]
        libraries = ["-ldunecommon", "-lopmcommon", "-lfmt"]
        execute(["g++", *flags, source, "-o", program, *libraries], cores)
    return program


def time_kernels(build: Path, cores: list[int]) -> dict[tuple[str, str], float]:
    """Microseconds per state, by kernel and start. The widest kernel, which runs use, is last."""
    output = execute([build / "tests" / "flash_speed", STATES], cores[:1]).output
    rows = re.findall(r"^(\S+) +(cold|warm) +(\S+)$", output, re.M)
    return {(kernel, start): float(cost) for kernel, start, cost in rows}


def compare_flash(options: argparse.Namespace, cores: list[int]) -> list[Mark]:
    yardstick = build_yardstick(options.build, cores)
    samples: dict[tuple[str, str], list[float]] = defaultdict(list)
    for _ in range(options.repeats):
        output = execute([yardstick, STATES], cores[:1]).output
        for start in ("cold", "warm"):
            samples["OPM", start].append(float(find(rf"{start} start: (\S+) us", output)[0]))
        for key, cost in time_kernels(options.build, cores).items():
            samples[key].append(cost)
    cold = {name: median(costs) for (name, start), costs in samples.items() if start == "cold"}
    warm = {name: median(costs) for (name, start), costs in samples.items() if start == "warm"}
    for name in warm:
        show(name, f"{cold[name]:7.3f} us per state cold, {warm[name]:7.3f} warm")
    ours = list(warm.values())[-1]
    marks = [Mark("Warm flash: OPM's time over Mofette's", warm["OPM"] / ours, "at least", 20)]
    if "avx512" in warm:
        gain = warm["scalar"] / warm["avx512"]
        marks.append(Mark("Warm flash: scalar kernel over AVX-512", gain, "at least", 4))
    return marks


def measure_hardware(options: argparse.Namespace, cores: list[int]) -> list[Mark]:
    programs = options.build / "tests"
    for some in {1: cores[:1], len(cores): cores}.values():
        outputs = [execute([programs / "limits"], some).output for _ in range(options.repeats)]
        read, triad, apart, fused = (
            median(float(find(rf"^{name} (\S+)", output)[0]) for output in outputs)
            for name in ("read", "triad", "apart", "fused")
        )
        show(f"{len(some)} core(s)", f"memory: {read:.1f} GB/s read, {triad:.1f} in a triad")
        show("", f"arithmetic: {apart:.1f} Gflop/s, {fused:.1f} with fused multiply-adds")
        if len(some) == 1:
            peak = apart  # the flash fuses nothing, for the same bits on every processor
    count = execute([programs / "flash_speed", STATES, "--count"], cores[:1]).output
    operations = float(find(r"^operations (\S+)", count)[0])
    timings = [time_kernels(options.build, cores) for _ in range(options.repeats)]
    rate = 1e-3 * operations / median(list(timing.values())[-1] for timing in timings)
    show("warm flash", f"{operations:.0f} operations a state, {rate:.1f} Gflop/s")
    show("", f"{100 * rate / peak:.0f} % of one core's peak without fusing")
    return []
