"""Runs the libFuzzer targets from seeds that it makes. A finding is kept beside its corpus."""

import argparse
import struct
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import msgpack

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build-fuzz"

SOLIDS = """
Point(1) = {0, 0, 0, 1}; Extrude {1, 0, 0} { Point{1}; Layers{2}; }
Extrude {0, 1, 0} { Curve{1}; Layers{1}; %s } Physical Curve("edge") = {1};
Physical Surface("sheet") = {5}; %s
"""
THIRD_AXIS = 'Extrude {0, 0, 1} { Surface{5}; Layers{1}; } Physical Volume("rock") = {1};'


def mesh_seeds() -> Iterator[bytes]:
    geometry, mesh = BUILD / "seed.geo", BUILD / "seed.msh"
    for choices in (("", ""), ("Recombine;", ""), ("", THIRD_AXIS)):
        geometry.write_text(SOLIDS % choices)
        for options in (["msh22"], ["msh22", "-bin"], ["msh41"], ["msh41", "-bin"]):
            command = ["gmsh", "-3", str(geometry), "-o", str(mesh), "-format", *options]
            subprocess.run(command, check=True, capture_output=True)
            yield mesh.read_bytes()


def settings_seeds() -> Iterator[bytes]:
    for path in sorted((ROOT / "configs").rglob("*.yaml")):
        yield path.read_bytes()
    for page in sorted((ROOT / "docs").rglob("*.md")):
        for block in page.read_text().split("```yaml\n")[1:]:
            yield block.split("```")[0].encode()
    yield "a: &a {b: [1, 2.5e3, ~]}\r\nc: {<<: *a}\r\n".encode("utf-16")


def message_seeds() -> Iterator[bytes]:
    def message(kind: str, *rows: list[float], **entries: object) -> bytes:
        header: bytes = msgpack.packb({"v": 1, "type": kind, "id": 1, **entries})
        return b"|||".join([header, *(struct.pack(f"<{len(row)}d", *row) for row in rows)])

    options = {"tolerance": 1e-8, "iteration_limit": 50, "method": "fast"}
    X, start = [2e7, -3e4, 0.1], [450, 0.3, 0.1, 0.99, 0.01, 0.1, 0.9]
    want = ["Y", "dY_dX", "value", "slope", "J_Y"]
    yield message("flash", X, count=1, arrays=["X"], want=want, **options)
    arrays = ["X", "T_held", "Y_start"]
    yield message("flash", X, [450], start, count=1, arrays=arrays, want=want, **options)
    yield message("answer", [0, 1, 0, 0], arrays=["outcome"], seconds=0.1)
    info = {"components": ["a"], "molar_masses": [1], "phases": ["b"], "p_range": [0, 1]}
    yield message("opened", info=info | {"T_range": [0, 1], "Y": [{"name": "T", "range": [0, 1]}]})
    yield message("open", fluid={"a": [None, True]}, sources={"files": ["f"], "places": [0, 1]})
    yield message("report", time=0, dt=1, step=0, iteration=0, iterations=2, residual=[1.5, 2])
    yield message("decision", action="cut", specification="pT", **options)


SEEDS = {"message": message_seeds, "settings": settings_seeds, "mesh": mesh_seeds}


def fuzz(target: str, seconds: int, seed: int) -> bool:
    corpus = BUILD / "corpus" / target
    corpus.mkdir(parents=True, exist_ok=True)
    for number, contents in enumerate(SEEDS[target]()):
        (corpus / f"seed-{number}").write_bytes(contents)
    options = {"max_total_time": seconds, "seed": seed, "timeout": 60, "max_len": 4096}
    options_text = [f"-{name}={value}" for name, value in options.items()]
    program = BUILD / "bin" / f"fuzz_{target}"
    done = subprocess.run(
        [str(program), *options_text, f"-artifact_prefix={corpus}-", str(corpus)],
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
    )
    lines = done.stderr.splitlines()
    print(f"{target}:", "\n".join(lines[-60 if done.returncode else -1 :]), flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="./quickstart fuzz", description=__doc__)
    parser.add_argument("--seconds", type=int, default=5, help="for each target (default: 5)")
    parser.add_argument("--seed", type=int, default=1, help="0 draws one (default: 1)")
    parser.add_argument("--only", choices=SEEDS)
    options = parser.parse_args()
    targets = [options.only] if options.only else list(SEEDS)
    passed = [fuzz(target, options.seconds, options.seed) for target in targets]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
