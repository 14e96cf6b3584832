"""Converts between the protocol's headers and a script's typed values."""

import math
import numbers
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import asdict, fields
from typing import Any, get_args

import numpy as np

from mofette.errors import BadDecision
from mofette.policy import (
    Action,
    Control,
    Decision,
    FullDecision,
    Method,
    Report,
    Specification,
    Step,
    Well,
)
from mofette.wire import Header

MAX_ITERATION_LIMIT = 10_000

# What a value must be, in words and as a test.
Rule = tuple[str, Callable[[Any], bool]]


def _is_real(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)


def _one_of(choices: object) -> Rule:
    names = get_args(choices)
    return " or ".join(map(repr, names)), lambda value: value in names


POSITIVE: Rule = ("a positive number", lambda value: _is_real(value) and value > 0)
NOT_NEGATIVE: Rule = ("a number from 0", lambda value: _is_real(value) and value >= 0)
FLAG: Rule = ("True or False", lambda value: isinstance(value, bool))
CONTROL_RULES = {
    "rate": NOT_NEGATIVE,
    "mass_rate": NOT_NEGATIVE,
    "pressure": POSITIVE,
    "shut": FLAG,
}
DECISION_RULES: dict[str, Rule] = {
    "action": _one_of(Action),
    "equilibrate": FLAG,
    "specification": _one_of(Specification),
    "tolerance": POSITIVE,
    "iteration_limit": (
        f"an integer from 1 to {MAX_ITERATION_LIMIT}",
        lambda value: type(value) is int and 1 <= value <= MAX_ITERATION_LIMIT,
    ),
    "method": _one_of(Method),
}


def _known(kind: type[Any], header: Header) -> Header:
    """Drops unknown keys, which a later release of the program may send."""
    return {field.name: header[field.name] for field in fields(kind)}


def read_report(header: Header) -> Report:
    entries = _known(Report, header)
    entries["residual"] = np.array(header["residual"], float)
    entries["default"] = FullDecision(**_known(FullDecision, header["default"]))
    return Report(**entries)


def read_step(header: Header) -> Step:
    wells = {name: Well(**_known(Well, well)) for name, well in header.get("wells", {}).items()}
    return Step(**_known(Step, header | {"wells": wells}))


def _refusal(who: str, value: object, expected: str) -> BadDecision:
    return BadDecision(f"{who} {reprlib.repr(value)}; expected {expected}")


def _checked(given: object, kind: type[Any], rules: Mapping[str, Rule], who: str) -> Header:
    """The entries of a `kind` or a mapping, less those that are None."""
    entries = asdict(given) if isinstance(given, kind) else given
    if not isinstance(entries, Mapping):
        raise _refusal(who, given, f"a {kind.__name__} or a dict")
    checked = {}
    for key, entry in entries.items():
        if key not in rules:
            raise _refusal(f"{who} the key", key, f"one of {', '.join(rules)}")
        is_numpy = isinstance(entry, np.generic | np.ndarray)
        value = entry.tolist() if is_numpy else entry
        if value is not None:
            expected, holds = rules[key]
            if not holds(value):
                raise _refusal(f"{who} {key} =", value, expected)
            checked[key] = float(value) if rules[key] in (POSITIVE, NOT_NEGATIVE) else value
    return checked


def write_decision(returned: object) -> Header:
    if returned is None:
        return {}
    return _checked(returned, Decision, DECISION_RULES, "policy returned")


def write_controls(returned: object, step: Step) -> Header:
    if returned is None:
        return {}
    if isinstance(returned, str) and returned == "stop":
        return {"action": "stop"}
    if not isinstance(returned, Mapping):
        raise _refusal("on_step returned", returned, "a dict of Controls by well, 'stop' or None")
    wells = {}
    for name, control in returned.items():
        if name not in step.wells:
            raise _refusal("on_step named the well", name, f"one of {list(step.wells)}")
        who = f"on_step gave '{name}'"
        wells[name] = _checked(control, Control, CONTROL_RULES, who)
        if not wells[name] or {"rate", "mass_rate"} <= wells[name].keys():
            raise _refusal(who, wells[name], "some of rate or mass_rate, pressure and shut")
    return {"wells": wells} if wells else {}
