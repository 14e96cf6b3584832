"""Time one case with CURVE, and with its workers behind a delay, as ratios to plain TCP."""

import argparse
import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent.parent
sys.path.insert(0, str(ROOT / "tests" / "network"))

from relay import Relay, free_port  # noqa: E402

CASE = [ROOT / "configs/cold-co2/h1.yaml", "--set", "time.end=60 d", "--set", "time.outputs=[]"]
WORKERS = 2


@dataclass
class Setup:
    name: str
    curve: bool = False
    round_trip: float | None = None  # s, between broker and workers; None is without a relay
    totals: list[float] = field(default_factory=list)
    waits: list[float] = field(default_factory=list)  # for the pool, per pass over the cells
    broker_costs: list[float] = field(default_factory=list)  # s of CPU, per cell and pass


@contextlib.contextmanager
def running(*command: str | Path) -> Iterator[int]:
    with subprocess.Popen(command) as process:
        try:
            yield process.pid
        finally:
            process.terminate()


def processor_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def measure(setup: Setup, programs: Path, folder: Path) -> str:
    """Adds one run to `setup`, and describes its traffic if that was counted."""
    port, out = free_port(), folder / "out"
    endpoint = f"tcp://127.0.0.1:{port}"
    key, public = str(folder / "mofette.key"), str(folder / "mofette.pub")
    to_bind = ["--key", key, "--allow", public] if setup.curve else []
    to_connect = ["--key", key, "--pool-key", public] if setup.curve else ["--insecure"]
    relay = None if setup.round_trip is None else Relay(port, setup.round_trip)
    worker = ["--connect", relay.endpoint if relay else endpoint, "--threads=1", *to_connect]
    with contextlib.ExitStack() as stack:
        broker = stack.enter_context(
            running(programs / "mofette-broker", "--bind", endpoint, *to_bind)
        )
        for _ in range(WORKERS):
            stack.enter_context(running(programs / "mofette-flash", *worker))
        run = [programs / "mofette", "run", *CASE, "--out", out, "--overwrite", "--pool", endpoint]
        subprocess.run([*map(str, run), *to_connect], check=True, capture_output=True, timeout=120)
        broker_seconds = processor_seconds(broker)
    summary = json.loads((out / "summary.json").read_text())
    seconds, states = summary["seconds"], summary["flash_states"]
    passes = states / summary["cells"]
    setup.totals.append(seconds["total"])
    setup.waits.append((seconds["flash"] + seconds["wire"]) / passes)
    setup.broker_costs.append(broker_seconds / states)
    if not relay:
        return ""
    relay.close()
    asked, answered = (sum(relay.sizes[way]) / states for way in ("from the port", "to the port"))
    return (
        f"{summary['cells']} cells, {passes:.0f} passes; for a cell in a pass, {asked:.0f} bytes "
        f"asked, {answered:.0f} answered"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "build" / "bin")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    setups = [
        Setup("plain TCP"),
        Setup("CURVE", curve=True),
        Setup("relay, no delay", round_trip=0),
        Setup("relay, 1 ms", round_trip=1e-3),
        Setup("relay, 10 ms", round_trip=1e-2),
    ]
    with tempfile.TemporaryDirectory() as name:
        subprocess.run(
            [options.bin.resolve() / "mofette", "keygen"], cwd=name, check=True, capture_output=True
        )
        traffic = [
            measure(setup, options.bin, Path(name))
            for _ in range(options.repeats)
            for setup in setups
        ]
    print(f"{traffic[-1]}\nBest of {options.repeats}; a relay with delay is set against none.")
    print(f"{'':16}  run, s  ratio  wait per pass, ms  added  broker, us per cell")
    for setup in setups:
        base = setups[2] if setup.round_trip else setups[0]
        total, wait, cost = min(setup.totals), min(setup.waits), min(setup.broker_costs)
        print(
            f"{setup.name:16} {total:7.2f} {total / min(base.totals):6.2f} {1e3 * wait:18.1f} "
            f"{1e3 * (wait - min(base.waits)):6.1f} {1e6 * cost:20.2f}"
        )


if __name__ == "__main__":
    main()
