"""Bad input gets one line with the file, the line and the cause, and leaves nothing behind."""

import shutil

import pytest

from harness import CONFIGS, mofette


@pytest.fixture
def case(tmp_path):
    """A copy of the coarsest case, with its mesh and its fluid."""
    shutil.copytree(CONFIGS / "fluids", tmp_path / "fluids")
    (tmp_path / "case").mkdir()
    shutil.copy(CONFIGS / "cold-co2" / "h4.msh", tmp_path / "case")
    return shutil.copy(CONFIGS / "cold-co2" / "h4.yaml", tmp_path / "case" / "h4.yaml")


def edit(file, old, new):
    """Replace the first `old`, and return its line."""
    text = file.read_text()
    file.write_text(text.replace(old, new, 1))
    return text[: text.index(old)].count("\n") + 1


def refusal(case, *arguments):
    out = case.parent / "out"
    done = mofette("run", case, "--out", out, *arguments, status=2)
    assert not out.exists()
    assert (done.stdout, done.stderr.count("\n")) == ("", 1), done.stderr
    return done.stderr


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("porosity: 0.1", "porosty: 0.1", "rock.0.porosty: unknown key; did you mean 'porosity'"),
        ("porosity: 0.1", "porosity: 1.5", "rock.0.porosity: must be"),
        ("porosity: 0.1", "porosity: .nan", "rock.0.porosity: must be"),
        ("pressure: 20 MPa", "pressure: 20 K", "initial.pressure: "),
        ("H2O: 0.995", "H2O: 0.5", "initial.composition"),
        ("CO2: 0.005", "CO3: 0.005", "CO3"),
        ("where: heater", "where: cooler", "cooler"),
        ("at: [15 m, 10 m]", "at: [1500 m, 10 m]", "wells.0.at: "),
        ("h4.msh", "absent.msh", "absent.msh"),
        ("h2o_co2.yaml", "absent.yaml", "fluid: cannot read"),
        ("  first_step:", "  end: 1 d\n  first_step:", "end: duplicate key"),
        ("  first_step:", "\tfirst_step:", "not valid YAML"),
        ("time:", "colour: red\ntime:", "colour: unknown key"),
        ("time:", "equilibration: {stride: -1}\ntime:", "equilibration.stride: must be at least 0"),
        ("time:", "equilibration: {strid: 2}\ntime:", "did you mean 'stride'"),
        ("time:", "equilibration: 3\ntime:", "equilibration: expected keys and values"),
        ("time:", "pool: {patience: 3 m}\ntime:", "pool.patience: "),
        ("time:", "solver: {preset: quick}\ntime:", "solver.preset: expected"),
    ],
)
def test_a_mistake_in_the_case(case, old, new, cause):
    line = edit(case, old, new)
    message = refusal(case)
    assert message.startswith(f"{case}:{line}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("backend: persistent", "backend: magic", "magic"),
        ("acentric_factor: 0.22394", "acentric_factor: high", "acentric_factor"),
        ("eos: peng-robinson", "eos: peng: robinson", "not valid YAML"),
    ],
)
def test_a_mistake_in_the_fluid_file(case, old, new, cause):
    line = edit(case.parent.parent / "fluids" / "h2o_co2.yaml", old, new)
    message = refusal(case)
    assert f"h2o_co2.yaml:{line}: " in message
    assert cause in message


@pytest.mark.parametrize(
    ("setting", "start"),
    [
        ("time.end=soon", "--set: time.end: "),
        ("time.edn=1", "--set: time.edn: unknown key"),
        ("rock.7.porosity=0.2", "--set: rock.7.porosity: no item 7"),
        ("fluid.backend=magic", "--set: "),
        ("equilibration.specification=pv", "--set: equilibration.specification: expected ph, pT"),
    ],
)
def test_a_mistake_in_an_override(case, setting, start):
    assert refusal(case, "--set", setting).startswith(start)


def test_a_missing_key(case):
    assert "time.end: is missing" in refusal(case, "--set", "time.end=null")


@pytest.mark.parametrize(
    ("contents", "cause"),
    [(b"", "empty"), (b"- 1\n", "key: value"), (b"\x7fELF\x02\x00\x00\x00", "not a text file")],
)
def test_a_file_that_is_no_case(case, contents, cause):
    case.write_bytes(contents)
    assert cause in refusal(case)


def test_an_absent_case(tmp_path):
    assert "No such file" in refusal(tmp_path / "absent.yaml")


def test_a_file_in_place_of_the_results_folder(case):
    assert "Not a directory" in refusal(case, "--out", case / "out")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_case_saved_on_windows_is_not_bad_input(case, encoding):
    expected = mofette("check", case).stdout
    case.write_text(case.read_text() + "# 177 °C\n", encoding=encoding, newline="\r\n")
    assert mofette("check", case).stdout == expected
