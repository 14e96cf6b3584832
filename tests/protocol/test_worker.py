"""mofette-flash, as a client in another language sees it: docs/protocol.md, sections 3 and 4."""

import math
import random

import pytest
from peers import fluid_hash, frame, rows

FLUID = {"backend": "persistent", "components": ["H2O", "CO2"], "viscosity": "1e-3 Pa s"}
ANSWERS = ["outcome", "Y", "dY_dX", "dY0", "value", "slope", "offset", "F", "J_X", "J_Y"]
X, T_HELD = frame([2e7], [0.0], [0.1]), frame([450.0])


@pytest.fixture
def client(broker, start, endpoint, connect):
    start("mofette-flash", "--connect", endpoint, "--threads", 2)
    return connect()


def open_fluid(client, fluid, **entries):
    return client.ask("open", id=1, hash=fluid_hash(fluid), fluid=fluid, **entries)[0]


def flash(client, *frames, **entries):
    request = {
        "id": 2,
        "backend": "persistent",
        "hash": fluid_hash(FLUID),
        "count": 1,
        "tolerance": 1e-10,
        "iteration_limit": 100,
        "method": "fast",
        "arrays": ["X", "T_held"],
        "want": ["value"],
    }
    header, received = client.ask("flash", *frames, **request | entries)
    return header, dict(zip(header.get("arrays", []), received, strict=True))


def test_opening_describes_the_fluid_and_its_settings(client):
    reply = open_fluid(client, FLUID, novel="ignored")
    assert (reply["type"], reply["pool"]) == ("opened", {"workers": 1, "threads": 2})
    info = reply["info"]
    assert (info["components"], info["phases"]) == (["H2O", "CO2"], ["liquid", "gas"])
    assert info["molar_masses"] == pytest.approx([0.018015, 0.04401], rel=1e-3)
    assert info["p_range"][0] < 2e7 < info["p_range"][1]
    assert all(set(entry) >= {"name", "range", "kind"} for entry in info["Y"])
    assert reply["settings"]["viscosity"] == 1e-3


BRINE = {"components": ["CO2", "water"], "eos": "soreide-whitson", "salinity": 3}
RENAMED_WATER = {
    "name": "aqua",
    "critical_temperature": 647.1,
    "critical_pressure": 22.06e6,
    "acentric_factor": 0.344,
    "molar_mass": 0.018,
    "heat_capacity": [34],
}


@pytest.mark.parametrize(
    ("fluid", "roles", "solvent"),
    [
        (BRINE, ["aqueous", "gas"], "water"),
        (BRINE | {"backend": "michelsen", "phases": ["brine", "co2"]}, ["aqueous", "gas"], "water"),
        (BRINE | {"phases": ["a", "b", "c"]}, ["aqueous", "oleic", "gas"], "water"),
        ({"components": ["CO2", RENAMED_WATER]}, ["aqueous", "gas"], "aqua"),
        ({"components": ["H2O", "nC10"], "phases": ["water", "oil"]}, ["aqueous", "oleic"], "H2O"),
        ({"components": ["C1", "nC10"]}, ["oleic", "gas"], None),
        ({"backend": "if97"}, ["aqueous", "gas"], "H2O"),
        (BRINE | {"backend": "table"}, ["aqueous", "gas"], "water"),
    ],
)
def test_built_in_backends_declare_roles_and_solvent(client, fluid, roles, solvent):
    info = open_fluid(client, fluid)["info"]
    assert (info["roles"], info.get("solvent")) == (roles, solvent)


def test_a_refused_fluid_gets_positions(client):
    fluid = {"components": ["H2O"], "viscosty": 1.0}
    sources = {"files": ["f.yaml"], "places": [0, 1, 0, 1, 0, 2, 0, 3]}
    reply = open_fluid(client, fluid, sources=sources)
    assert (reply["reason"], reply["status"]) == ("bad_fluid", 2)
    assert "f.yaml:3: viscosty: unknown key" in reply["text"]


@pytest.mark.parametrize("fluid", [None, 3, [1], {"backend": [1], "eos": 1}])
def test_any_tree_may_be_offered_as_a_fluid(client, fluid):
    assert open_fluid(client, fluid)["reason"] == "bad_fluid"


def test_a_fluid_is_sent_once_and_then_named(client):
    assert flash(client, X, T_HELD)[0]["reason"] == "unknown_fluid"
    first, second = flash(client, X, T_HELD, fluid=FLUID), flash(client, X, T_HELD)
    assert first[0]["type"] == "answer"
    assert first[1] == second[1]


def test_every_array_has_its_rows_and_ph_undoes_pt(client):
    n_y, n_x, n_q, count = len(open_fluid(client, FLUID)["info"]["Y"]), 3, 15, 2
    p, z, held = [2e7, 1e7], [0.1, 0.3], [450.0, 400.0]
    header, arrays = flash(client, frame(p, [0, 0], z), frame(held), count=count, want=ANSWERS)
    assert header["seconds"] > 0
    heights = [4, n_y, n_y * n_x, n_y, n_q, n_q * n_x, n_q, n_y, n_y * n_x, n_y * n_y]
    assert [len(rows(arrays[name], count)) for name in ANSWERS] == heights
    status, _, residual, h = rows(arrays["outcome"], count)
    assert status == [0, 0]
    assert max(residual) <= 1e-10

    _, arrays = flash(client, frame(p, h, z), count=count, arrays=["X"])
    value = rows(arrays["value"], count)
    assert value[0] == pytest.approx(held, abs=1e-5)
    assert [liquid + gas for liquid, gas in zip(value[1], value[8])] == pytest.approx([1, 1])


def test_a_cell_gets_the_same_bits_in_any_batch_and_whatever_its_neighbours(client):
    open_fluid(client, FLUID)
    draw, count = random.Random(2).uniform, 333
    cells = [(draw(5e6, 3e7), 0.0, draw(0, 1), draw(300, 700)) for _ in range(count)]
    cells[5] = (math.nan, 0.0, 0.5, 400.0)

    def answer(part):
        *state, held = map(list, zip(*part))
        _, arrays = flash(client, frame(*state), frame(held), count=len(part), want=["slope"])
        return list(zip(*rows(arrays["outcome"] + arrays["slope"], len(part))))

    whole = answer(cells)
    assert [cell for cell in range(count) if whole[cell][0] != 0] == [5]
    assert whole[5][0] == 2
    assert answer(cells[70:201]) == whole[70:201]
    assert answer(cells[-1:]) == whole[-1:]


BAD_REQUESTS = [
    ({"hash": None}, "'hash'"),
    ({"fluid": FLUID | {"viscosity": 1.0}}, "'hash'"),
    ({"count": 0}, "'count'"),
    ({"count": -1}, "'count'"),
    ({"count": 1 << 61}, "'count'"),
    ({"count": 65536, "want": ANSWERS}, "'count'"),
    ({"count": 2}, "'X' must hold 3 rows of 2"),
    ({"tolerance": math.nan}, "'tolerance'"),
    ({"iteration_limit": 1 << 40}, "'iteration_limit'"),
    ({"method": "guess"}, "'method'"),
    ({"arrays": ["X"]}, "names 1 frames, but 2 came"),
    ({"arrays": ["X", "X"]}, "repeated"),
    ({"arrays": ["X", "value"]}, "misplaced"),
    ({"arrays": ["Y_start", "T_held"]}, "lacks 'X'"),
    ({"arrays": ["T_held", "X"]}, "'T_held' must hold"),
    ({"want": ["X"]}, "misplaced"),
    ({"want": [7]}, "unknown"),
    ({"want": "value"}, "'want'"),
]


def test_bad_requests_get_a_reason_and_do_no_harm(client):
    open_fluid(client, FLUID)
    for entries, cause in BAD_REQUESTS:
        reply, _ = flash(client, X, T_HELD, **entries)
        assert (reply["id"], reply.get("reason")) == (2, "bad_request"), entries
        assert cause in reply["text"]
    assert flash(client, X, T_HELD)[0]["type"] == "answer"
