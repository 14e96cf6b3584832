"""mofette.run without a policy, mofette.flash, and the installed package."""

import gc
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import harness
import mofette
from harness import BIN, CONFIGS, DATA, ROOT

CASE = CONFIGS / "cold-co2" / "h4.yaml"
FLUID = CONFIGS / "fluids" / "h2o_co2.yaml"


def assert_exported(fields, exported):
    fields.pop("local_iterations", None)
    fields.pop("held_back", None)
    np.testing.assert_equal(fields, exported)


def test_results_are_those_of_the_commands_and_go_with_their_folder(monkeypatch):
    monkeypatch.chdir(CASE.parent)
    settings = {
        "time.end": "1 d",
        "time.outputs": np.array([43200.0]),
        "rock.0.porosity": np.float32(0.25),
        "equilibration": {"stride": np.int64(2), "tolerance": 1e-5},
        "mesh.file": CASE.with_suffix(".msh").relative_to(CASE.parent),
        "wells.0.name": '=a: "b", é',
        "wells.1": None,
    }
    results = mofette.run(CASE, set=settings, workers=1)
    assert results.summary["status"] == "completed"
    assert results.times.tolist() == [0, 43200, 86400]
    assert "porosity: 0.25" in (results.folder / "settings.yaml").read_text()
    assert_exported(results.fields(4e4), harness.fields(results.folder, 4e4))
    assert list(results.wells) == ['=a: "b", é']
    np.testing.assert_equal(results.wells['=a: "b", é']["t"], results.steps["t"])
    folder = results.folder
    del results
    gc.collect()
    assert not folder.exists()


def test_a_folder_is_resumed_or_overwritten_only_when_asked(tmp_path):
    options = {"out": tmp_path / "out", "workers": 1}
    mofette.run(CASE, {"time.end": "0.5 d"}, **options)
    with pytest.raises(mofette.BadInput, match="overwrite"):
        mofette.run(CASE, **options)
    assert mofette.run(CASE, {"time.end": "1 d"}, resume=True, **options).times[-1] == 86400
    assert mofette.run(CASE, {"time.end": 60}, overwrite=True, **options).times.tolist() == [0, 60]


def test_the_first_format_is_read():
    folder = DATA / "formats" / "1"
    assert_exported(mofette.load(folder).fields(), harness.fields(folder))


@pytest.mark.parametrize(
    ("settings", "text"),
    [({"rock.0.porosty": 0.1}, "did you mean 'porosity'"), ({"time.end": print}, "time.end: exp")],
)
def test_bad_input_is_named(settings, text):
    with pytest.raises(mofette.BadInput, match=text) as caught:
        mofette.run(CASE, settings, workers=1)
    assert caught.value.results is None


def test_a_failure_has_the_results_so_far():
    with pytest.raises(mofette.Failed) as caught:
        mofette.run(CASE, {"wells.0.inject.rate": 1e9, "time.min_step": "0.4 d"}, workers=1)
    results = caught.value.results
    assert (results.summary["status"], results.summary["message"]) == ("failed", str(caught.value))
    assert results.fields()["p"][0] == 20e6


def test_a_pool_that_is_not_there_is_lost(endpoint):
    with pytest.raises(mofette.Lost, match="pool"):
        mofette.run(CASE, {"pool.patience": 0.1}, pool=endpoint)


def test_flash_broadcasts_and_loses_no_digit():
    p, T = np.array([[1e6 / 3], [2e7 / 3]]), np.array([350, 400, 450]) + 1 / 3
    found = mofette.flash(FLUID, p=p, T=T, z={"CO2": 0.25}, workers=1)
    np.testing.assert_equal([found["p"], found["T"]], np.broadcast_arrays(p, T))
    CO2 = sum(np.nan_to_num(found[f"y_{j}"] * found[f"x_{j}_CO2"]) for j in ("liquid", "gas"))
    np.testing.assert_allclose(CO2, 0.25, rtol=1e-8)
    back = mofette.flash(FLUID, p=p, h=found["h"], z=[0.75, 0.25], workers=1)
    np.testing.assert_allclose(back["T"], found["T"], rtol=1e-8)


def test_flash_takes_a_dict_and_marks_states_without_an_answer():
    water = {"backend": "if97"}
    rho = mofette.flash(water, p=3e6, T=300, z=[1], workers=1)["rho"]
    assert rho.shape == ()
    assert rho * 0.018015268 == pytest.approx(1 / 0.100215168e-2, rel=1e-5)
    with pytest.raises(mofette.Failed, match=r"1 of 2 states.*\[1\]: p is not"):
        mofette.flash(water, p=[1e5, -1], T=300, workers=1)
    found = mofette.flash(water, p=[1e5, np.nan], T=300, strict=False, workers=1)
    assert np.isnan(found["rho"]).tolist() == (found["status"] != "ok").tolist() == [False, True]


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ({"T": 300, "h": 0}, "either T or h"),
        ({"T": [300, 310, 320], "z": {"CO2": [0, 1]}}, "do not broadcast"),
        ({"T": 300, "z": {"H2O": 0.9, "C02": 0.1}}, "no component 'C02'"),
        ({"T": 300, "z": [0.1]}, "must hold H2O, CO2"),
        ({"T": 300}, "z lacks"),
    ],
)
def test_flash_refuses(given, text):
    with pytest.raises(mofette.BadInput, match=text):
        mofette.flash(FLUID, p=1e6, workers=1, **given)


def test_the_installed_package_is_typed_and_works_from_elsewhere(tmp_path):
    source, target = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "orchestrator" / "python", source)
    offline = ["--no-index", "--no-build-isolation", "--no-deps", "--no-cache-dir", "--no-compile"]
    install = [sys.executable, "-m", "pip", "install", "-q", *offline, "--target", target, source]
    subprocess.run(install, check=True)
    wanted = {path.relative_to(source) for path in (source / "mofette").rglob("*.py")}
    assert {path.relative_to(target) for path in target.rglob("*.py")} == wanted
    assert (target / "mofette" / "py.typed").exists()

    def run_with(path):
        code = f"import mofette; print(mofette.run({str(CASE)!r}, {{'time.end': 60}}).times[-1])"
        env = {**os.environ, "PYTHONPATH": str(target), "MOFETTE_BIN": "", "PATH": str(path)}
        command = [sys.executable, "-c", code]
        return subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)

    assert run_with(f"{BIN}:{os.defpath}").stdout == "60.0\n"
    assert "NotInstalled: cannot find the mofette program: build" in run_with(tmp_path).stderr
