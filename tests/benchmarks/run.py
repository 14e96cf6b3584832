"""Time Mofette beside OPM, in one run and on the same cores. Exits with 1 if a mark is missed."""

import argparse
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from scaling import compare_pools

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
STATES = ROOT / "tests" / "data" / "flash" / "h2o_co2.csv"

# How many times faster than OPM Mofette must be.
CASE_MARK = 2.0
WARM_FLASH_MARK = 5.0

# Spares Flow the start of Open MPI's daemon, as Mofette spares itself.
ONE_HOST_MPI = {
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
}


@dataclass(order=True)
class Simulation:
    seconds: float
    cells: int
    newton: int  # wasted iterations included
    detail: str = ""

    @property
    def microseconds_per_cell_iteration(self) -> float:
        return 1e6 * self.seconds / (self.cells * self.newton)


def execute(
    command: list[str | Path], cores: list[int], environment: dict[str, str] | None = None
) -> tuple[str, float]:
    """Run a command on these cores alone; return its output and its wall time in seconds."""
    os.sched_setaffinity(0, cores)
    start = time.perf_counter()
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, env=os.environ | (environment or {})
        )
    except FileNotFoundError:
        sys.exit(f"{command[0]} is missing; ./quickstart benchmark installs and builds everything")
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout, time.perf_counter() - start


def find(pattern: str, output: str) -> tuple[str, ...]:
    match = re.search(pattern, output)
    if not match:
        sys.exit(f"nothing matches {pattern!r} in:\n{output[-2000:]}")
    return match.groups()


def simulate_with_opm(deck: Path, cores: list[int]) -> Simulation:
    with tempfile.TemporaryDirectory() as out:
        options = [f"--output-dir={out}", f"--threads-per-process={len(cores)}"]
        output, seconds = execute(["flow", deck, *options], cores, ONE_HOST_MPI)
    cells = math.prod(map(int, find(r"DIMENS\s+(\d+)\s+(\d+)\s+(\d+)", deck.read_text())))
    return Simulation(seconds, cells, int(find(r"Overall Newton Iterations:\s+(\d+)", output)[0]))


def simulate_with_mofette(build: Path, case: Path, cores: list[int]) -> Simulation:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "run"
        _, seconds = execute([build / "bin" / "mofette", "run", case, "--out", out], cores)
        summary = json.loads((out / "summary.json").read_text())
    detail = ", ".join(f"{part} {spent:.2f}" for part, spent in summary["seconds"].items())
    newton = summary["newton"] + summary["newton_wasted"]
    return Simulation(seconds, summary["cells"], newton, detail)


def row(label: str, opm: float, mofette: float, mark: float | None = None) -> bool:
    """Print a line of costs; return whether the mark, if there is one, is met."""
    met = mark is None or opm / mofette >= mark
    verdict = "" if mark is None else f"  mark {mark:g}: {'met' if met else 'MISSED'}"
    print(f"  {label:<34}{opm:>10.4g}{mofette:>10.4g}{opm / mofette:>8.1f}{verdict}")
    return met


def heading(title: str) -> None:
    print(f"\n{title:<36}{'OPM':>10}{'Mofette':>10}{'ratio':>8}", flush=True)


def compare_case(options: argparse.Namespace, cores: list[int]) -> bool:
    heading(f"Cold CO2 case on {len(cores)} core(s)")
    # In turns, so that a change in the machine's load meets both.
    our_runs, opm_runs = [], []
    for _ in range(options.repeats):
        our_runs.append(simulate_with_mofette(options.build, options.case, cores))
        opm_runs.append(simulate_with_opm(options.deck, cores))
    ours, opm = min(our_runs), min(opm_runs)
    met = row("whole run, s", opm.seconds, ours.seconds, CASE_MARK)
    row(
        "per cell and Newton iteration, us",
        opm.microseconds_per_cell_iteration,
        ours.microseconds_per_cell_iteration,
    )
    print(f"  {'Newton iterations, wasted ones too':<34}{opm.newton:>10}{ours.newton:>10}")
    print(f"  {'cells':<34}{opm.cells:>10}{ours.cells:>10}")
    print(f"  Mofette's seconds: {ours.detail}")
    return met


def build_yardstick(build: Path, cores: list[int]) -> Path:
    source, program = HERE / "opm" / "flash_yardstick.cpp", build / "tests" / "flash_yardstick"
    if not program.exists() or program.stat().st_mtime < source.stat().st_mtime:
        flags = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG"]
        libraries = ["-ldunecommon", "-lopmcommon", "-lfmt"]
        execute(["g++", *flags, source, "-o", program, *libraries], cores)
    return program


def compare_flash(options: argparse.Namespace, cores: list[int]) -> bool:
    heading("pT flash on one core, us per state")
    yardstick = build_yardstick(options.build, cores)
    opm = {"cold": math.inf, "warm": math.inf}
    ours: dict[tuple[str, str], float] = {}
    for _ in range(options.repeats):
        output, _ = execute([yardstick, STATES], cores[:1])
        for start in opm:
            opm[start] = min(opm[start], float(find(rf"{start} start: (\S+) us", output)[0]))
        output, _ = execute([options.build / "tests" / "flash_speed", STATES], cores[:1])
        for kernel, start, cost in re.findall(r"^(\S+) +(cold|warm) +(\S+)$", output, re.M):
            ours[kernel, start] = min(ours.get((kernel, start), math.inf), float(cost))
    warm = [key for key in ours if key[1] == "warm"]
    if not warm:
        sys.exit("flash_speed timed no warm start")
    # The widest kernel comes last, and is the one that runs use.
    verdicts = [
        row(" ".join(key), opm[key[1]], cost, WARM_FLASH_MARK if key == warm[-1] else None)
        for key, cost in ours.items()
    ]
    return all(verdicts)


def processor() -> str:
    match = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return match[1] if match else "an unnamed processor"


def main() -> int:
    cores = sorted(os.sched_getaffinity(0))
    parts = {"flash": compare_flash, "case": compare_case, "pool": compare_pools}
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--only", choices=parts, help="run this part alone")
    add("--repeats", type=int, default=1, metavar="N", help="take the best of N (default: 1)")
    add("--cores", type=int, default=len(cores), metavar="N", help="for the case (default: all)")
    add("--case", type=Path, default=ROOT / "configs" / "cold-co2" / "h0.5.yaml", help="Mofette's")
    add("--deck", type=Path, default=HERE / "opm" / "COLDCO2.DATA", help="OPM Flow's")
    add("--build", type=Path, default=ROOT / "build", help="the build folder")
    options = parser.parse_args()
    if options.repeats < 1 or not 1 <= options.cores <= len(cores):
        parser.error(f"--repeats must be at least 1, and --cores from 1 to {len(cores)}")

    print(f"Best of {options.repeats} on {processor()}")
    verdicts = [
        compare(options, cores[: options.cores])
        for name, compare in parts.items()
        if options.only in (None, name)
    ]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
