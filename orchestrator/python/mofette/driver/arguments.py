"""Python values as words of the command line."""

import json
import math
import numbers
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from mofette.errors import BadInput
from mofette.results import AnyPath

Settings = Mapping[str, object]


def _yaml(value: object) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.path.abspath(value)
    if value is None or isinstance(value, str | int):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, numbers.Real):
        text = repr(float(value))
        return text if math.isfinite(value) else text.replace("inf", ".inf").replace("nan", ".nan")
    if isinstance(value, Mapping):
        entries = (f"{_yaml(str(key))}: {_yaml(item)}" for key, item in value.items())
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return "[" + ", ".join(map(_yaml, value)) + "]"
    raise TypeError(f"expected a number, text, path, list or dict, not {type(value).__name__}")


def overrides(settings: Settings | None) -> list[str]:
    words = []
    for key, value in (settings or {}).items():
        try:
            words += ["--set", f"{key}={_yaml(value)}"]
        except TypeError as cause:
            raise BadInput(f"{key}: {cause}") from None
    return words


def source(given: AnyPath | Settings, scratch: Path) -> list[str]:
    """A file, or a dict as overrides of an empty file. Its paths start at the working folder."""
    if not isinstance(given, Mapping):
        path = os.fspath(given)
        return [os.path.join(".", path) if path.startswith("-") else path]
    empty = scratch / "dict"
    empty.write_text("{}\n")
    return [str(empty), *overrides(given)]


def options(**given: object) -> list[str]:
    """None and False are left out, and True is a flag."""
    words = []
    for name, value in given.items():
        if value is not None and value is not False:
            words += [f"--{name}"] if value is True else [f"--{name}", str(value)]
    return words
