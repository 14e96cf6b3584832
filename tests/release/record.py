"""Writes recorded/ with the release's own programs. README.md says how to run it."""

import json
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import released
from harness import BIN, mofette
from released import RECORDED


def record_examples(folder):
    configs = released.unpack_configs(folder)
    answers = {"fixed": {}, "adaptive": {}}
    for kind, cases in (("fixed", released.FIXED_STEPS), ("adaptive", released.ADAPTIVE_STEPS)):
        for name, settings in cases.items():
            out = folder / kind / name
            answers[kind][name] = released.run_example(configs, name, settings, out)
    answers["names"] = {
        name: released.public_names(folder / "fixed" / name) for name in released.FIXED_STEPS
    }
    answers["fluids"] = {
        name: released.flash_example(configs, name, folder) for name in released.FLUIDS
    }
    study = released.run_study(configs, "example", {}, folder / "study")
    answers["study"] = {"columns": list(study), "members": study["member"].tolist()}
    return answers


def record_brine(folder):
    """The whole run's answer, and the same run interrupted by SIGINT."""
    words = ["run", RECORDED / "brine.yaml", "--workers", "1", "--out"]
    mofette(*words, folder / "whole")
    (RECORDED / "brine-end.csv").write_text(mofette("export", folder / "whole").stdout)
    for name in ("wells", "observations"):
        shutil.copy(folder / "whole" / f"{name}.csv", RECORDED / f"brine-{name}.csv")
    out = RECORDED / "brine"
    with subprocess.Popen([BIN / "mofette", *words, out, "--overwrite"]) as process:
        while not (out / "snapshot-00003.h5").exists():
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
    assert process.returncode == 1, "the run ended before the signal came; try again"
    (RECORDED / "brine-interrupted.csv").write_text(mofette("export", out).stdout)


def as_lines(answers):
    """JSON with a line for each example."""
    parts = (
        f'"{kind}": {{\n'
        + ",\n".join(f'  "{name}": {json.dumps(value)}' for name, value in entries.items())
        for kind, entries in answers.items()
    )
    return "{" + "\n},\n".join(parts) + "\n}}\n"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (RECORDED / "answers.json").write_text(as_lines(record_examples(Path(scratch))))
        record_brine(Path(scratch))
