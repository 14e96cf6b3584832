"""A run's error in time, against a run of the same model on much shorter steps.

A well's curve is drawn straight between its steps, and its error is the mean over time. A final
field's error is the 95th percentile over the cells. Both are shares of the reference's range.
"""

import csv
import hashlib
import io
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .runner import Result, Setup, run

Array = NDArray[np.float64]
Columns = dict[str, Array]

# A quantity that hardly varies is measured against these instead, in SI. `z` and `s` are prefixes.
LEAST_RANGE = {"p": 1e5, "T": 1.0, "h": 100.0, "z": 0.01, "s": 0.01}
LEAST_RATE_RANGE = 0.1  # of the largest rate
CPU_PER_LIMIT = 20  # a reference may take this much longer than a model


@dataclass(frozen=True)
class References:
    folder: Path
    steps: int  # the fewest that a reference takes
    setup: Setup


def changes_the_model(setting: str) -> bool:
    numerical = setting.startswith(("time.", "solver.", "equilibration."))
    return setting.startswith("time.end=") or not numerical


def reference(case: Path, result: Result, references: References) -> Path | None:
    """The folder of the converged run, which is made once. None if it does not finish."""
    given, table = references.setup, case.with_suffix(".csv")
    longest = result.summary["time"] / references.steps
    settings = [f"time.max_step={longest:.6g}", f"time.first_step={longest / 1000:.6g}"]
    settings += ["time.growth=1.2", *given.settings]
    text = case.read_text() + (table.read_text() if table.exists() else "") + repr(settings)
    out = references.folder / f"{case.stem}-{hashlib.sha256(text.encode()).hexdigest()[:12]}"
    mark = out / "converged"
    setup = Setup(given.programs, settings, CPU_PER_LIMIT * given.cpu_limit)
    if not mark.exists() and run(case, result.family, out, setup).finished:
        mark.touch()
    return out if mark.exists() else None


def columns(rows: Sequence[dict[str, str]]) -> Columns:
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0] if key != "well"}


def well_curves(out: Path) -> dict[str, Columns]:
    path = out / "wells.csv"
    rows = list(csv.DictReader(io.StringIO(path.read_text()))) if path.exists() else []
    names = sorted({row["well"] for row in rows})
    return {name: columns([row for row in rows if row["well"] == name]) for name in names}


def final_fields(out: Path, programs: Path) -> Columns:
    text = subprocess.check_output([programs / "mofette", "export", out], text=True)
    return columns(list(csv.DictReader(io.StringIO(text))))


def ranges(exact: Columns) -> dict[str, float]:
    """Of the quantities that are compared."""
    least = {key: LEAST_RANGE.get(key.split("_")[0], 0.0) for key in exact}
    if "mass_rate" in exact:
        least["mass_rate"] = LEAST_RATE_RANGE * float(np.abs(exact["mass_rate"]).max())
    return {key: max(float(np.ptp(exact[key])), low) for key, low in least.items() if low > 0}


def well_errors(out: Path, converged: Path) -> dict[str, float]:
    errors, curves = {}, well_curves(out)
    for well, exact in well_curves(converged).items():
        dt = np.diff(exact["t"], prepend=0)
        for key, span in ranges(exact).items():
            error = np.interp(exact["t"], curves[well]["t"], curves[well][key]) - exact[key]
            errors[f"{well} {key}"] = float(np.average(np.abs(error), weights=dt)) / span
    return errors


def field_errors(out: Path, converged: Path, programs: Path) -> dict[str, float]:
    fields, exact = final_fields(out, programs), final_fields(converged, programs)
    return {
        key: float(np.percentile(np.abs(fields[key] - exact[key]), 95)) / span
        for key, span in ranges(exact).items()
    }


def measure(case: Path, out: Path, result: Result, references: References, programs: Path) -> None:
    """Fills in the errors of a finished run, unless its reference does not finish."""
    if converged := reference(case, result, references):
        result.errors["wells"] = well_errors(out, converged)
        result.errors["fields"] = field_errors(out, converged, programs)
