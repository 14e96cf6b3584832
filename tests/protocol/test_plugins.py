"""Plugins in a standing pool: who loads them, who gets the requests, and the slopes at edges."""

import math
import shutil

import numpy as np
import pytest
from peers import fluid_hash, frame, rows

from harness import mofette


def request(library, **entries):
    fluid = {"backend": "plugin", "library": str(library)}
    fluid["parameters"] = {"leanings": [0, 0.4, 0.8]}
    return {"id": 1, "backend": "plugin", "fluid": fluid, "hash": fluid_hash(fluid)} | entries


@pytest.fixture
def worker(broker, start, endpoint):
    def start_worker(*arguments):
        return start("mofette-flash", "--connect", endpoint, "--threads", 1, *arguments)

    return start_worker


def test_a_path_from_a_socket_is_never_loaded(worker, connect, build_faulty, folder, monkeypatch):
    trace = folder / "trace"
    monkeypatch.setenv("FAULTY_TRACE", str(trace))
    library = build_faulty()
    worker()
    client = connect()
    for entries in ({}, {"plugins": [library.name]}, {"plugins": [str(library)]}):
        reply, _ = client.ask("open", **request(library, **entries))
        assert reply["reason"] == ("no_backend" if entries else "bad_fluid")
    assert not trace.exists()

    second = worker("--plugin", library, "--plugin", library)  # loading does leave the trace
    assert "two are called faulty.so" in second.communicate(timeout=20)[1]
    assert trace.exists()


def test_only_the_name_chooses_the_plugin(worker, endpoint, build_faulty, folder):
    worker("--plugin", build_faulty(), "--plugin", shutil.copy(build_faulty(), folder / "b.so"))
    (folder / "faulty.so").write_text("not a library")
    fluid = folder / "fluid.yaml"
    fluid.write_text("backend: plugin\nlibrary: faulty.so\nparameters: {leanings: [0, 0, 1]}\n")
    mofette("conform", fluid, "--pool", endpoint, "--states=20")
    done = mofette("conform", fluid, "--pool", endpoint, "--set=library=c.so", status=2)
    assert "library: no worker was started with the plugin 'c.so'; the pool offers" in done.stderr
    assert done.stderr.endswith(", and the plugins faulty.so, b.so\n")


@pytest.mark.parametrize(
    ("size", "roles", "solvent"),
    [
        ("sizeof(mf_plugin)", ["aqueous", "gas"], "B"),
        ("offsetof(mf_plugin,solvent)", ["aqueous", "gas"], None),
        ("offsetof(mf_plugin,role)", ["other", "gas"], None),
    ],
)
def test_a_plugin_may_declare_its_roles(worker, connect, build_faulty, size, roles, solvent):
    library = build_faulty(f"-DSIZE={size}")
    worker("--plugin", library)
    info = connect().ask("open", **request(library))[0]["info"]
    assert (info["roles"], info.get("solvent")) == (roles, solvent)


def test_a_worker_stops_at_a_plugin_that_it_cannot_load(worker, build_faulty):
    process = worker("--plugin", build_faulty("-DVERSION=7"))
    (line,) = process.communicate(timeout=20)[1].splitlines()
    assert process.returncode == 2
    assert "plugin version 7" in line


def test_requests_go_only_to_workers_with_the_plugin(broker, connect):
    without, having, client = connect(), connect(), connect()
    without.join("plugin", plugins=["b.so"])
    having.join("plugin", plugins=["a.so", "c.so"])
    assert any(  # both have joined
        len(client.ask("open", id=0, backend="?")[0]["offered_plugins"]) == 3 for _ in range(10000)
    )
    for _ in range(3):
        client.send("open", **request("a.so", plugins=["a.so"]))
    for _ in range(3):
        having.send("opened", id=having.receive()[0]["id"])
        assert client.receive()[0]["pool"]["workers"] == 1
    assert not without.has_mail()
    assert client.ask("open", **request("a.so", plugins=[7]))[0]["reason"] == "bad_request"


def test_differences_keep_to_the_phases_and_the_simplex(worker, connect, build_faulty):
    """In corners and on edges, a hair inside the dew point, where T is the boiling point."""
    worker("--plugin", build_faulty())
    z = np.array([[0, 0], [1, 0], [0, 1], [0.5, 0.5], [1e-12, 0.3]])
    h = 80 * (400 + 20 * math.log(10) - 50 * z @ [0.4, 0.8]) + 3e4 - 1
    h[3:] += 1 - 1e-4
    options = {"tolerance": 0, "iteration_limit": 0, "method": "fast", "count": len(z)}
    asked = request("faulty.so", arrays=["X"], want=["slope"], **options)
    _, (outcome, slope) = connect().ask("flash", frame([1e6] * len(z), h, *z.T), **asked)
    assert rows(outcome, len(z))[0] == [0] * len(z)
    for found, exact in zip(rows(slope, len(z)), [2e-5, 0, -20, -40], strict=False):
        assert found == pytest.approx([exact] * len(z), rel=1e-5, abs=1e-10)
