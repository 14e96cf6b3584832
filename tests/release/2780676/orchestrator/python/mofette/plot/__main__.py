"""python3 -m mofette.plot FOLDER [--time=SECONDS] [--field=A,B] [--line=X,Y:X,Y]"""

import argparse
import sys
from pathlib import Path

from matplotlib import rc_context

from mofette.plot import fields, histories, study
from mofette.plot.style import STYLE, Pictures, file_stem
from mofette.results import load

FAILED, BAD_INPUT = 1, 2


def pictures_of(options: argparse.Namespace) -> Pictures:
    if (options.folder / "study.csv").exists():
        if (options.time, options.field, options.line) != (None, None, None):
            raise ValueError("--time, --field and --line are for a run: name a member's folder")
        yield from study.pictures(options.folder)
        return
    try:
        run = load(options.folder)
    except FileNotFoundError:
        raise ValueError(f"{options.folder} holds no run and no study") from None
    if len(run.times):
        yield from fields.pictures(run, options.time, options.field, options.line)
    if not options.field:
        yield from histories.pictures(run)


def save(pictures: Pictures, folder: Path) -> None:
    taken: set[str] = set()
    for name, figure in pictures:
        stem, copy = file_stem(name), 1
        while stem in taken:
            copy += 1
            stem = f"{file_stem(name)}-{copy}"
        taken.add(stem)
        path = folder / "plots" / f"{stem}.png"
        path.parent.mkdir(exist_ok=True)
        figure.savefig(path, bbox_inches="tight", metadata={"Software": None})
        print(path, flush=True)
    if not taken:
        raise ValueError(f"{folder} holds nothing to draw")


def main() -> int:
    parser = argparse.ArgumentParser(prog="mofette.plot")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time", type=float)
    parser.add_argument("--field")
    parser.add_argument("--line")
    options = parser.parse_args()
    try:
        with rc_context(STYLE):
            save(pictures_of(options), options.folder)
    except ValueError as cause:
        print(cause, file=sys.stderr)
        return BAD_INPUT
    except (OSError, KeyboardInterrupt) as cause:
        print(f"cannot plot: {str(cause) or 'interrupted'}", file=sys.stderr)
        return FAILED
    return 0


if __name__ == "__main__":
    sys.exit(main())
