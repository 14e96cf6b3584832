"""`mofette flash` as a function of arrays."""

import csv
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mofette.driver import arguments, program
from mofette.driver.arguments import Settings
from mofette.errors import BadInput, Failed
from mofette.results import AnyPath, Table, parse_table

Ask = Callable[[Table], program.Outcome]


def _numbers(name: str, given: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.asarray(given, float)
    except (TypeError, ValueError) as cause:
        raise BadInput(f"{name}: expected numbers in SI: {cause}") from None


def _components_in(table: Table) -> list[str]:
    prefix = "x_" + next(name for name in table if name.startswith("y_")).removeprefix("y_") + "_"
    return [name.removeprefix(prefix) for name in table if name.startswith(prefix)]


def _ask_components(ask: Ask) -> list[str]:
    """The components' names, read from the program's error for states that name none."""
    outcome = ask(dict.fromkeys(("p", "T", "h"), np.ones(1)))
    if outcome.output:
        return _components_in(parse_table(outcome.output))
    if listed := re.search(r"no column 'z_(.*)'; only one component", outcome.log):
        return listed[1].split("' or 'z_")
    raise outcome.error()


def _fractions(z: Mapping[str, ArrayLike] | ArrayLike | None, ask: Ask) -> Table:
    if z is None or isinstance(z, Mapping):
        return {f"z_{name}": _numbers(f"z[{name!r}]", item) for name, item in (z or {}).items()}
    array, names = _numbers("z", z), _ask_components(ask)
    if array.shape[-1:] != (len(names),):
        raise BadInput(f"z has the shape {array.shape}; its last axis must hold {', '.join(names)}")
    return {f"z_{name}": array[..., index] for index, name in enumerate(names)}


def _broadcast(columns: Table) -> Table:
    try:
        return dict(zip(columns, np.broadcast_arrays(*columns.values())))
    except ValueError:
        shapes = ", ".join(f"{name} {column.shape}" for name, column in columns.items())
        raise BadInput(f"the shapes do not broadcast: {shapes}") from None


def _check_names(columns: Table, components: Sequence[str]) -> None:
    """Catches a misspelt component, whose column the program would ignore."""
    known = [name.lower() for name in components]
    for name in columns:
        if name.startswith("z_") and name[2:].lower() not in known:
            raise BadInput(f"z: no component '{name[2:]}'; the fluid has {', '.join(components)}")


def _check_statuses(table: Table) -> None:
    bad = np.argwhere(table["status"] != "ok")
    if len(bad):
        first = tuple(bad[0].tolist())
        raise Failed(
            f"no answer for {len(bad)} of {table['status'].size} states; the first, at index "
            f"{list(first)}: {table['status'][first]} (strict=False gives NaN instead)"
        )


def flash(
    fluid: AnyPath | Settings,
    *,
    p: ArrayLike,
    T: ArrayLike | None = None,
    h: ArrayLike | None = None,
    z: Mapping[str, ArrayLike] | ArrayLike | None = None,
    set: Settings | None = None,
    strict: bool = True,
    workers: int | None = None,
    threads: int | None = None,
    pool: str | None = None,
) -> Table:
    """The columns of `mofette flash` at p [Pa] and T [K] or h [J/mol], in their broadcast shape.

    `z` maps components, of which one may be left out, to mole fractions; or it is an array whose
    last axis has them all. Unless `strict`, a state with no result gets NaN and its `status`.
    """
    held = {
        name: _numbers(name, given) for name, given in (("T", T), ("h", h)) if given is not None
    }
    if len(held) != 1:
        raise BadInput("give either T or h")
    with program.scratch_folder() as scratch:
        states = scratch / "states.csv"
        words = ["flash", *arguments.source(fluid, scratch), str(states), *arguments.overrides(set)]
        spec = "pT" if "T" in held else "ph"
        words += arguments.options(spec=spec, workers=workers, threads=threads, pool=pool)

        def ask(columns: Table) -> program.Outcome:
            with states.open("w", encoding="utf-8", newline="") as file:
                rows = zip(*(column.ravel().tolist() for column in columns.values()))
                csv.writer(file).writerows([list(columns), *rows])
            return program.execute(words, scratch)

        columns = _broadcast({"p": _numbers("p", p), **held, **_fractions(z, ask)})
        outcome = ask(columns)
    table = parse_table(outcome.output)
    if (
        outcome.status not in (0, 1)
        or "status" not in table
        or len(table["status"]) != columns["p"].size
    ):
        error = outcome.error()
        error.args = (str(error).replace(f"{states}:1: no column ", "z lacks "),)
        raise error
    _check_names(columns, _components_in(table))
    table = {name: column.reshape(columns["p"].shape) for name, column in table.items()}
    if strict:
        _check_statuses(table)
    return table
