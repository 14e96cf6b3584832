"""Runs small, ordinary models on default settings, and prints what they cost.

Exits with 1 if one does not finish.
"""

import argparse
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

from . import accuracy, report
from .families import FAMILIES, write
from .runner import Result, Setup, run

ROOT = Path(__file__).resolve().parents[3]
HARD = ROOT / "tests" / "data" / "hard"
RESULTS = ROOT / "results" / "ordinary"


def seeds(text: str) -> list[int]:
    spans = [part.partition("-") for part in text.split(",")]
    return [n for first, _, last in spans for n in range(int(first), int(last or first) + 1)]


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./quickstart ordinary", description=__doc__, epilog="Families: " + ", ".join(FAMILIES)
    )
    add = parser.add_argument
    add("models", nargs="*", help="families (all by default), FAMILY-SEED, `hard`, or case files")
    add("--seeds", type=seeds, default="1-3", help="such as 1-5,9 (default 1-3)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="as for mofette run")
    add("--jobs", type=int, default=1, help="models that run at once")
    add("--bin", type=Path, default=ROOT / "build" / "bin", help="the folder of programs")
    add("--cpu-limit", type=float, default=20, help="seconds for each model (default 20)")
    add("--out", type=Path, default=RESULTS, help="gets the cases, runs, logs and results.json")
    add("--each", action="store_true", help="a row for each model")
    add("--accuracy", action="store_true", help="also measure the error in time")
    add("--references", type=Path, default=RESULTS / "references", help="keeps the converged runs")
    add("--reference-steps", type=int, default=1000, help="their fewest steps (default 1000)")
    add("--reference-set", action="append", default=[], metavar="KEY=VALUE", help="for them alone")
    add("--reference-bin", type=Path, help="the programs that make them (default --bin)")
    arguments = parser.parse_args()
    if not (arguments.bin / "mofette").exists():
        parser.error(f"there is no mofette in {arguments.bin}")
    if arguments.jobs < 1 or arguments.reference_steps < 1 or not arguments.seeds:
        parser.error("--jobs, --reference-steps and --seeds must each give at least one")
    return arguments


def cases(word: str, drawn: list[int], folder: Path) -> list[tuple[Path, str]]:
    """The case files that a word of the command line stands for, each with its family."""
    family, _, seed = word.rpartition("-")
    if word in FAMILIES:
        return [(write(folder, word, n), word) for n in drawn]
    if family in FAMILIES and seed.isdigit():
        return [(write(folder, family, int(seed)), family)]
    if word == "hard":
        return [(path, word) for path in sorted(HARD.glob("*.yaml"))]
    if Path(word).is_file():
        return [(Path(word), Path(word).stem)]
    print(f"{word} is neither a family nor a file; --help lists the families", file=sys.stderr)
    sys.exit(2)


def evaluate(case: Path, family: str, arguments: argparse.Namespace) -> Result:
    out = arguments.out / "runs" / case.stem
    result = run(case, family, out, Setup(arguments.bin, arguments.set, arguments.cpu_limit))
    if arguments.accuracy and result.finished:
        settings = [*filter(accuracy.changes_the_model, arguments.set), *arguments.reference_set]
        setup = Setup(arguments.reference_bin or arguments.bin, settings, arguments.cpu_limit)
        references = accuracy.References(arguments.references, arguments.reference_steps, setup)
        accuracy.measure(case, out, result, references, arguments.bin)
    if sys.stderr.isatty():
        print(f"{result.name}: {result.status}, {result.cpu:.1f} s", file=sys.stderr)
    return result


def main() -> int:
    arguments = parse()
    folder = arguments.out / "cases"
    folder.mkdir(parents=True, exist_ok=True)
    words = arguments.models or FAMILIES
    models = dict(model for word in words for model in cases(word, arguments.seeds, folder))
    if len({case.stem for case in models}) < len(models):
        print("two of the cases have the same name", file=sys.stderr)
        return 2
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = list(pool.map(lambda case: evaluate(case, models[case], arguments), models))
    (arguments.out / "results.json").write_text(json.dumps([asdict(r) for r in results], indent=1))
    report.print_table(results, arguments.each, arguments.accuracy)
    report.print_worst(results, arguments.accuracy)
    return 0 if all(result.finished for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())
