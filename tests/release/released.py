"""Where the release's frozen files are, how its examples are run, and what is compared."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import yaml

from harness import columns, fields, mofette, overrides, run

FROZEN = Path(__file__).resolve().parent / "2780676"
PACKAGE = FROZEN / "orchestrator" / "python"
RECORDED = FROZEN / "recorded"


def steps(unit, *ends):
    return {"time": "{step_ends: [" + ", ".join(f"{end} {unit}" for end in ends) + "]}"}


FEW_RINGS = {
    "mesh.radial.r": "{edges: [0, 150, 300, 600, 900, 1200, 1800, 3000]}",
    "mesh.radial.z.cells": 15,
}
FEW_BLOCKS = {
    "mesh.box.x": "{edges: [-1600, -900, -500, -300, -100, 100, 300, 500, 1600]}",
    "mesh.box.y": "{edges: [-1200, -400, -100, 100, 400, 1200]}",
    "mesh.box.z": "{edges: [-2200, -2100, -2040, -2020, -2000, -1900]}",
}
THOUSAND_CELLS = {"mesh.box.cells": "[10, 5, 20]"}

# Backward Euler on given steps has one solution, whichever solver finds it.
FIXED_STEPS = {
    "boiling/column": steps("d", 0.01, 0.03, 0.1, 0.3, 1),
    "boiling-reservoir/natural": FEW_RINGS | steps("yr", 1, 10, 100, 300, 1000),
    "cap-rock/cap-rock": {
        "mesh.radial.r": "{edges: [0, 20, 50, 100, 200, 400, 800, 2000, 10000]}",
        "mesh.radial.z": "{edges: [-1260, -1240, -1220, -1208, -1202, -1200, -1199, -1190]}",
        "wells.0.schedule.0.time": "40 d",
        **steps("d", 2, 6, 14, 26, 40, 60),
    },
    "cold-co2/h4": steps("d", 0.5, 2, 5, 10, 20, 30),
    "doublet/doublet": FEW_BLOCKS | steps("yr", 1, 3, 10, 20),
    "geothermal/mis-1": {},
    "geothermal/mis-2a": {},
    "geothermal/mis-2b": {},
    "geothermal/mis-2c": {},
    "geothermal/mis-4": {},
    "geothermal/mis-5a": steps("d", 10, 30, 100, 300),
    "geothermal/weis-a-vertical": steps("yr", 3, 10, 30),
    "million/million": THOUSAND_CELLS | steps("d", 2, 6, 14),
    "plugin/case": steps("d", 0.1, 0.3, 1, 2),
    "starter/case": {"mesh.box.cells": "[12, 15]", **steps("d", 0.5, 1, 2, 4)},
    "steam-flood/case": {"mesh.box.cells": "[6, 6]", **steps("d", 0.2, 1, 3, 6, 10)},
}

# These keep their own `time` sections, so their steps are the program's choice.
ADAPTIVE_STEPS = {
    "doublet/doublet": FEW_BLOCKS,
    "geothermal/mis-5a": {},
    "geothermal/weis-a-horizontal": {},
    "steam-flood/case": {"mesh.box.cells": "[6, 6]"},
}

FLUIDS = sorted(path.stem for path in (FROZEN / "configs" / "fluids").glob("*.yaml"))


def unpack_configs(folder):
    """A working copy of the frozen configs/, with its plugin built."""
    configs = shutil.copytree(FROZEN / "configs", folder / "configs")
    for size in ("0.5", "1", "2"):
        shutil.copy(configs / "cold-co2" / "h4.msh", configs / "cold-co2" / f"h{size}.msh")
    header = FROZEN / "flashservice" / "backends" / "plugin" / "mofette_plugin.h"
    shutil.copy(header, configs / "plugin")
    subprocess.run(["make", "-s", "-C", configs / "plugin"], check=True)
    return configs


def table(path):
    return columns(path.read_text())


def dotted_keys(tree, prefix=""):
    for key, value in tree.items():
        yield from dotted_keys(value, f"{key}.") if isinstance(value, dict) else [prefix + key]


def public_names(out):
    """The files of a run, the columns of its tables, and the keys of its summary."""
    names = {path.name for path in out.iterdir() if not path.name.startswith("snapshot-")}
    names |= {f"{path.name}:{column}" for path in out.glob("*.csv") for column in table(path)}
    names |= {f"export:{column}" for column in fields(out)}
    summary = json.loads((out / "summary.json").read_text())
    return sorted(names | {f"summary.json:{key}" for key in dotted_keys(summary)})


def key_numbers(out):
    """At the end of a run, by 'quantity place': statistics of the fields, wells and points."""
    cells, numbers = fields(out), {}
    for name, values in cells.items():
        if name in ("p", "T") or name.startswith(("s_", "z_")):
            numbers[f"{name} mean"] = np.average(values, weights=cells["volume"])
            numbers[f"{name} min"], numbers[f"{name} max"] = values.min(), values.max()
    for file, label in (("wells.csv", "well"), ("observations.csv", "name")):
        rows = table(out / file) if (out / file).exists() else {label: []}
        for row, place in enumerate(rows[label]):
            numbers |= {f"{name} {place}": rows[name][row] for name in {"p", "T", "rate"} & {*rows}}
    return {name: float(f"{number:.8g}") for name, number in sorted(numbers.items())}


def run_example(configs, name, settings, out):
    summary = run(configs / f"{name}.yaml", out, settings, "--workers", 1)
    assert summary["status"] == "completed"
    return key_numbers(out)


def flash_example(configs, name, folder):
    """The equilibria of a fluid at three states, as lists by column."""
    fluid, states = configs / "fluids" / f"{name}.yaml", folder / "states.csv"
    components = yaml.safe_load(fluid.read_text()).get("components", ["H2O"])
    names = [part if isinstance(part, str) else part["name"] for part in components]
    fractions = ",".join([repr(1 / len(names))] * len(names))
    rows = [f"{p},{T},{fractions}" for p, T in ((2e6, 300), (1e7, 350), (2e7, 450))]
    states.write_text("\n".join(["p,T," + ",".join(f"z_{name}" for name in names), *rows, ""]))
    found = columns(mofette("flash", fluid, states, "--spec", "pT", "--workers", 1).stdout)
    return {name: values.tolist() for name, values in found.items()}


def run_study(configs, name, settings, out):
    study = configs / "studies" / f"{name}.yaml"
    mofette("study", study, "--out", out, *overrides(settings))
    return table(out / "study.csv")


def recorded():
    return json.loads((RECORDED / "answers.json").read_text())
