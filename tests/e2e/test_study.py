"""A study is its members' runs, whatever fails or interrupts it."""

import csv
import json
import os
import shutil
import signal

import pytest

from harness import CONFIGS, mofette, run
from sessions import Session, eventually

CASE = CONFIGS / "cold-co2" / "h4.yaml"


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    """Drawing takes longer than these runs, and failing to draw is no failure."""
    monkeypatch.setenv("MOFETTE_PYTHON", "/bin/false")


def write(folder, text, name="study.yaml"):
    (folder / name).write_text(f"case: {os.path.relpath(CASE, folder)}\n{text}")
    return folder / name


def table(out):
    with (out / "study.csv").open(newline="") as file:
        return {row["member"]: row for row in csv.DictReader(file)}


def test_the_example_runs_its_grid_and_draws(tmp_path, monkeypatch):
    monkeypatch.delenv("MOFETTE_PYTHON")
    example, out = CONFIGS / "studies" / "example.yaml", tmp_path / "results" / "example"
    said = mofette("study", example, "--set", "time.end=2 d", cwd=tmp_path).stderr
    rows = table(out)
    assert list(rows) == [f"{name}_stride-{n}" for name in ("ph", "pT") for n in (1, 2, 3)]
    assert "6 of 6 members completed" in said
    assert len(list(out.glob("plots/*.png"))) == 2, said

    settings = {"policy": "fixed", "specification": "pT", "stride": 3}
    alone = run(CASE, tmp_path / "alone", {"time.end": "2 d", "equilibration": settings})
    row = rows["pT_stride-3"]
    assert (row["name"], row["equilibration.stride"]) == ("pT", "3")
    for key in ("time", "steps", "newton", "flash_states", "flash_iterations"):
        assert float(row[key]) == alone[key]
    assert float(row["balance"]) == max(alone["balance"].values())


def test_failures_are_rows_and_only_what_changes_runs_again(tmp_path):
    shutil.copy(CASE.with_suffix(".msh"), tmp_path / "own.msh")
    text = """set: {time.end: 0.5 d}
members:
  - {name: '=a, "b"/..', set: {mesh.file: own.msh}}
  - {name: a b.., set: {rock.0.porosty: 0.2}}
  - {name: plots, set: {solver.tolerance: 1e-30, time.min_step: 0.5 d}}
"""
    study, out = write(tmp_path, text), tmp_path / "out"
    assert "1 of 3 members completed, 2 failed" in mofette("study", study, "--out", out).stderr
    good, mistaken, unsolved = table(out).values()
    assert (good["name"], good["status"]) == ("'" + '=a, "b"/..', "completed")
    assert mistaken["status"] == unsolved["status"] == "failed"
    assert mistaken["message"].startswith(f"{study}:5: rock.0.porosty: unknown key")
    assert unsolved["message"] == json.loads((out / "plots_2/summary.json").read_text())["message"]

    before = table(out)
    assert "0 of 3 members to run" in mofette("study", study, "--out", out).stderr
    assert table(out) == before

    write(tmp_path, text.replace("porosty", "porosity"))
    with (tmp_path / "own.msh").open("a") as mesh:
        mesh.write("\n")
    assert "2 of 3 members to run" in mofette("study", study, "--out", out).stderr
    assert [row["status"] for row in table(out).values()] == ["completed", "completed", "failed"]


@pytest.mark.parametrize(
    "number", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=pytest.mark.long)]
)
def test_an_interrupted_study_goes_on(tmp_path, number):
    text = "set: {time.max_step: 1 d}\ngrid: {time.end: [0.5 d, 40 d]}\n"
    out, steps = tmp_path / "out", tmp_path / "out" / "end-40-d" / "steps.csv"
    words = ("study", write(tmp_path, text), "--out", out, "--jobs", 1)
    session = Session(tmp_path, *words)
    try:
        eventually(lambda: steps.exists() and steps.read_text().count("\n") > 2)
        session.process.send_signal(number)
        session.ends(1 if number == signal.SIGINT else -number)
    finally:
        session.close()
    first, second = table(out).values()
    assert first["status"] == "completed"
    assert second["status"] == ("interrupted" if number == signal.SIGINT else "pending")

    assert "1 of 2 members to run" in mofette(*words).stderr
    again, second = table(out).values()
    assert again == first
    assert (second["status"], float(second["time"])) == ("completed", 40 * 86400)
    assert "resum" in (out / "end-40-d.log").read_text().split("--resume")[-1].lower()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("gird: {a: [1]}", "gird: unknown key; did you mean 'grid'?"),
        ("grid: {time.end: 1}", "grid.time.end: expected a list"),
        ("grid: {time.end: []}", "grid.time.end: the list is empty"),
        ("members: [{name: a}, {name: a}]", "members.1.name: another member is called 'a'"),
        ("members: [3]", "members.0: expected a map"),
        ("set: [a]", "set: expected a map"),
        ("plots: [{titel: a}]", "plots.0.titel: unknown key"),
    ],
)
def test_a_mistake_is_one_line_before_any_work(tmp_path, text, cause):
    study = write(tmp_path, text)
    (line,) = mofette("study", study, "--out", tmp_path / "out", status=2).stderr.splitlines()
    assert line.startswith(f"{study}:2: {cause}")
    assert not (tmp_path / "out").exists()


def test_only_its_own_folder_is_taken(tmp_path):
    one, other = (write(tmp_path, "set: {pool.size: 1}", name) for name in ("a.yaml", "b.yaml"))
    out = tmp_path / "out"
    assert (
        "not a study's" in mofette("study", one, "--out", tmp_path, "--overwrite", status=2).stderr
    )
    mofette("study", one, "--out", out)
    assert "another study" in mofette("study", other, "--out", out, status=2).stderr
    assert "1 of 1 members to run" in mofette("study", other, "--out", out, "--overwrite").stderr
