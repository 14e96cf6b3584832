"""A run's folder as NumPy arrays (docs/outputs.md, docs/snapshots.md)."""

import csv
import io
import json
import os
import string
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FORMAT = 1
PLAIN_BYTES = (string.ascii_letters + string.digits + "_-+").encode()
TEXT_COLUMNS = ("well", "member", "name", "status", "message")

AnyPath = str | os.PathLike[str]
Table = dict[str, NDArray[Any]]


def _unguard(text: str) -> str:
    """Drops the apostrophe that keeps a spreadsheet from treating a name as a formula."""
    guarded = text.startswith("'") and text[1:].lstrip(" \t\r\n").startswith(("=", "+", "-", "@"))
    return text[1:] if guarded else text


def _column(name: str, texts: list[str]) -> NDArray[Any]:
    if name not in TEXT_COLUMNS:
        try:
            return np.array([float(text or "nan") for text in texts])
        except ValueError:
            pass
    return np.array([_unguard(text) for text in texts], dtype=str)


def parse_table(text: str) -> Table:
    """A last line without its end is still being written, and is left out."""
    whole = io.StringIO(text[: text.rfind("\n") + 1], newline="")
    header, *rows = [row for row in csv.reader(whole) if row] or [[]]
    for number, row in enumerate(rows, 1):
        if len(row) != len(header):
            raise ValueError(f"row {number} has {len(row)} fields, and the header {len(header)}")
    return {name: _column(name, [row[at] for row in rows]) for at, name in enumerate(header)}


def read_table(path: AnyPath) -> Table:
    """The columns of one of Mofette's CSV files: floats, with NaN for an empty field, or text."""
    try:
        return parse_table(Path(path).read_bytes().decode("utf-8-sig"))
    except (ValueError, csv.Error) as cause:
        raise ValueError(f"{path}: {cause}") from None


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    import h5py  # here, so that flash workers do without it

    try:
        with h5py.File(path, "r", locking=False) as file:
            if (found := np.asarray(file.attrs["format"]).item()) > FORMAT:
                raise ValueError(f"{path}: format {found} needs a newer Mofette")
            yield file
    except (OSError, KeyError) as cause:
        raise ValueError(f"cannot read {path}: {cause}") from None


def _time_of(snapshot: Path) -> float:
    with _open(snapshot) as file:
        return float(np.asarray(file.attrs["time"]).item())


def _escape(name: bytes) -> str:
    return "".join(chr(byte) if byte in PLAIN_BYTES else f"%{byte:02X}" for byte in name)


class Results:
    """Files are read anew at each use, so a run may be watched as it goes on."""

    def __init__(self, folder: AnyPath) -> None:
        self.folder = Path(folder).absolute()

    def __repr__(self) -> str:
        return f"Results({str(self.folder)!r})"

    def _snapshots(self) -> list[Path]:
        found = self.folder.glob("snapshot-*[0-9].h5")
        return sorted(found, key=lambda path: (len(path.name), path.name))

    def _table(self, name: str) -> Table:
        path = self.folder / name
        return read_table(path) if path.exists() else {}

    def _tables_by(self, label: str, file: str) -> dict[str, Table]:
        table = self._table(file)
        names = table.pop(label, np.array([]))
        return {
            str(name): {key: column[names == name] for key, column in table.items()}
            for name in dict.fromkeys(names)
        }

    @property
    def summary(self) -> dict[str, Any]:
        """summary.json; empty until the run has ended."""
        path = self.folder / "summary.json"
        return dict(json.loads(path.read_bytes())) if path.exists() else {}

    @property
    def times(self) -> NDArray[np.float64]:
        """Of the snapshots, in s."""
        return np.array([_time_of(path) for path in self._snapshots()])

    def fields(self, time: float | None = None) -> Table:
        """cx, cy, cz, volume and the fields of the snapshot nearest `time` [s], or of the last."""
        snapshots = self._snapshots()
        if not snapshots:
            raise ValueError(f"{self.folder} holds no snapshot")
        if time is not None and not np.isfinite(time):
            raise ValueError(f"the time must be finite, not {time}")
        nearest = -1 if time is None else int(abs(self.times[: len(snapshots)] - time).argmin())
        with _open(self.folder / "mesh.h5") as mesh:
            table = dict(zip(("cx", "cy", "cz"), mesh["centroids"][()].T))
            table["volume"] = mesh["volumes"][()]
        with _open(snapshots[nearest]) as file:
            for name in file["names"][()]:
                table[name.decode()] = file["fields"][_escape(name)][()]
        return table

    @property
    def wells(self) -> dict[str, Table]:
        """Each well's rows of wells.csv."""
        return self._tables_by("well", "wells.csv")

    @property
    def observations(self) -> dict[str, Table]:
        """Each point's rows of observations.csv."""
        return self._tables_by("name", "observations.csv")

    @property
    def steps(self) -> Table:
        """steps.csv"""
        return self._table("steps.csv")

    @property
    def iterations(self) -> Table:
        """iterations.csv"""
        return self._table("iterations.csv")


def load(folder: AnyPath) -> Results:
    """The results of a run, whether it has ended or not."""
    if not any((Path(folder) / name).exists() for name in ("settings.yaml", "mesh.h5")):
        raise FileNotFoundError(f"{folder} holds no results of a run")
    return Results(folder)
