"""The table of costs and errors, by family or by model, and the lists of the worst models."""

from collections.abc import Callable, Sequence

from .runner import Result

WORST_SHOWN = 5
KINDS = ("wells", "fields")
COUNTS = ("steps", "newton", "newton_wasted", "linear_iterations")
HEADINGS = (
    "finished",
    "steps",
    "Newton",
    "+ wasted",
    "share",
    "linear",
    "each",
    "balance",
    "CPU s",
)


def wasted_share(*results: Result) -> float:
    wasted = sum(result.count("newton_wasted") for result in results)
    return wasted / max(1, wasted + sum(result.count("newton") for result in results))


def worst_error(result: Result, kind: str) -> tuple[float, str]:
    return max(((e, name) for name, e in result.errors.get(kind, {}).items()), default=(0.0, ""))


def line(label: str, cells: Sequence[object]) -> str:
    return f"{label:<22}" + "".join(f"{cell:>9}" for cell in cells)


def row(label: str, results: Sequence[Result], accuracy: bool) -> str:
    steps, kept, wasted, linear = (sum(r.count(key) for r in results) for key in COUNTS)
    cells = [f"{sum(r.finished for r in results)}/{len(results)}", steps, kept, wasted]
    cells += [f"{wasted_share(*results):.0%}", linear, f"{linear / max(1, kept + wasted):.1f}"]
    cells += [f"{max(r.balance for r in results):.0e}", f"{sum(r.cpu for r in results):.1f}"]
    for kind in KINDS if accuracy else ():
        errors = [worst_error(r, kind)[0] for r in results if r.errors.get(kind)]
        cells.append(f"{max(errors):.1%}" if errors else "-")
    return line(label, cells)


def print_table(results: Sequence[Result], by_model: bool, accuracy: bool) -> None:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.name if by_model else result.family, []).append(result)
    print(line("", HEADINGS + KINDS * accuracy))
    for label, group in groups.items():
        print(row(label, group, accuracy))
    print(row("all", results, accuracy))


def print_ranking(
    title: str, results: Sequence[Result], form: str, rank: Callable[[Result], tuple[float, str]]
) -> None:
    """`rank` gives a model's figure, and what it is of."""
    worst = sorted(((*rank(r), r.name) for r in results), reverse=True)[:WORST_SHOWN]
    entries = [
        f"{name} {value:{form}}" + f" ({of})" * bool(of) for value, of, name in worst if value
    ]
    if entries:
        print(f"{title}: {', '.join(entries)}")


def print_worst(results: Sequence[Result], accuracy: bool) -> None:
    print()
    for result in results:
        if not result.finished:
            where = f"at t = {result.summary.get('time', 0):.3g} s"
            print(f"{result.name}: {result.status} {where}. {result.summary.get('message', '')}")
        elif accuracy and not result.errors:
            print(f"{result.name}: its reference did not finish")
    print_ranking("Most wasted", results, ".0%", lambda r: (wasted_share(r), ""))
    print_ranking("Most CPU seconds", results, ".1f", lambda r: (r.cpu, ""))
    print_ranking("Worst balances", results, ".0e", lambda r: (r.balance, ""))
    print_ranking("Worst well curves", results, ".1%", lambda r: worst_error(r, "wells"))
    print_ranking("Worst final fields", results, ".1%", lambda r: worst_error(r, "fields"))
