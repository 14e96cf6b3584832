"""Keys on ipc and the loopback: who gets in, and what those who do not are told."""

import os
import shutil
import stat
import subprocess
import sys

import pytest
from relay import Relay, free_port

from harness import BIN, CONFIGS, ROOT, mofette
from sessions import eventually

CASE = CONFIGS / "boiling" / "column.yaml"
CALLERS = {
    "worker": [BIN / "mofette-flash", "--threads=1", "--connect"],
    "python": [sys.executable, "-B", CONFIGS / "python-worker" / "bubbles_worker.py", "--connect"],
    "check": [BIN / "mofette", "check", CASE, "--pool"],
    "status": [BIN / "mofette", "status"],
}


@pytest.fixture(autouse=True)
def python_path(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "orchestrator" / "python"))


def refusal(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2, done.stderr
    assert done.stderr.count("\n") == 1
    return done.stderr


def log_of(broker):
    broker.terminate()
    _, log = broker.communicate(timeout=20)
    assert broker.returncode == 0
    return log


def test_keygen_makes_a_private_key_and_replaces_nothing(folder):
    said = mofette("keygen", cwd=folder, umask=0).stderr
    secret = (folder / "mofette.key").read_text()
    assert stat.S_IMODE((folder / "mofette.key").stat().st_mode) == 0o600
    assert "--key mofette.key" in said
    assert secret.split()[1] not in said + (folder / "mofette.pub").read_text()
    assert "exists" in mofette("keygen", cwd=folder, status=2).stderr
    assert (folder / "mofette.key").read_text() == secret
    (folder / "other.pub").write_text("kept")
    mofette("keygen", "other", cwd=folder, status=2)
    assert not (folder / "other.key").exists()
    assert (folder / "other.pub").read_text() == "kept"


@pytest.mark.parametrize("caller", CALLERS)
@pytest.mark.parametrize(
    ("pool_has_keys", "presented", "told", "logged"),
    [
        (True, ("stranger", "pool"), "allow-list lacks the key", "it is not in"),
        (True, None, "it needs keys", "without a key"),
        (True, ("friend", "stranger"), "is not its key", "wrong pool key"),
        (False, ("friend", "pool"), "it has no keys", "this pool has none"),
    ],
)
def test_both_sides_learn_why(start, keys, caller, pool_has_keys, presented, told, logged):
    endpoint = f"tcp://127.0.0.1:{free_port()}"
    broker = start("mofette-broker", "--bind", endpoint, *(keys.to_bind if pool_has_keys else []))
    assert told in refusal(*CALLERS[caller], endpoint, *(keys.of(*presented) if presented else []))
    assert logged in broker.stderr.readline()
    log_of(broker)


@pytest.mark.parametrize("caller", ["worker", "python"])
def test_bad_key_files_are_named_and_never_quoted(keys, folder, endpoint, caller):
    def said(key, pool_key):
        options = ["--key", folder / key, "--pool-key", folder / pool_key]
        text = refusal(*CALLERS[caller], endpoint, *options)
        assert keys.text("friend.key")[:20] not in text
        return text

    (folder / "cut.key").write_text((folder / "friend.key").read_text()[:50])
    assert "cut.key" in said("cut.key", "pool.pub")
    assert "absent.key" in said("absent.key", "pool.pub")
    assert "(.pub)" in said("stranger.key", "friend.key")
    (folder / "friend.key").chmod(0o640)
    assert "chmod 600" in said("friend.key", "pool.pub")


@pytest.mark.parametrize("kind", ["folder", "file"])
def test_the_allow_list_is_read_at_each_handshake(start, keys, folder, endpoint, kind):
    listed = keys.allowed / "friend.pub"
    allow = keys.allowed if kind == "folder" else listed
    broker = start("mofette-broker", "--bind", endpoint, *keys.to_bind[:3], allow)
    mofette("status", endpoint, *keys.of("pool"))
    mofette("status", endpoint, *keys.of("stranger"), status=2)
    added = "\ufeff# a visitor\r\n\r\n" + (folder / "stranger.pub").read_text() + "nonsense\n"
    (keys.allowed / "new.pub" if kind == "folder" else listed).write_text(added)
    mofette("status", endpoint, *keys.of("stranger"))
    listed.unlink()
    mofette("status", endpoint, *keys.of("friend"), status=2)
    assert keys.text("friend.pub") in log_of(broker)


def test_a_pool_does_not_start_with_a_bad_allow_list(keys, folder, endpoint):
    pool = [BIN / "mofette", "pool", "--bind", endpoint, *keys.to_bind]
    shutil.copy(folder / "stranger.key", keys.allowed / "slip.pub")
    assert "slip.pub:1: a secret key" in refusal(*pool)
    shutil.rmtree(keys.allowed)
    assert str(keys.allowed) in refusal(*pool)


def test_repeated_refusals_do_not_fill_the_log(start, keys, endpoint):
    broker = start("mofette-broker", "--bind", endpoint, *keys.to_bind)
    for _ in range(8):
        mofette("status", endpoint, *keys.of("stranger"), status=2)
    assert 1 <= log_of(broker).count("\n") < 8


def test_the_environment_serves_a_standing_pool_only(start, keys, folder, endpoint):
    _, key, _, pool_key = keys.of("friend")
    environment = {**os.environ, "MOFETTE_KEY": str(key), "MOFETTE_POOL_KEY": str(pool_key)}
    pool = start(
        "mofette", "pool", "--bind", endpoint, "--workers=1", *keys.to_bind, env=environment
    )
    mofette("check", CASE, env=environment)
    out = folder / "out"
    arguments = ["--set", "time.end=1 h", "--set", "time.outputs=[]", "--pool", endpoint]
    mofette("run", CASE, "--out", out, *arguments, env=environment, timeout=100)
    assert "it needs keys" in refusal(*CALLERS["status"], endpoint)
    for result in out.iterdir():
        assert keys.text("friend.key").encode() not in result.read_bytes()
    assert "ready" in log_of(pool)


@pytest.mark.parametrize("caller", ["worker", "python"])
def test_a_restart_behind_a_tunnel_is_no_refusal(start, keys, caller):
    """While the broker is away the tunnel hangs up on every handshake, as a wrong pool key does."""
    port = free_port()
    endpoint, tunnel = f"tcp://127.0.0.1:{port}", Relay(port)
    program, *options = CALLERS[caller]
    worker = start(program, *options, tunnel.endpoint, *keys.of("friend"))
    for _ in range(2):
        tunnel.hang_ups = 0
        eventually(lambda: tunnel.hang_ups > 20 or worker.poll() is not None)
        broker = start("mofette-broker", "--bind", endpoint, "--timeout=1", *keys.to_bind)
        assert worker.poll() is None
        eventually(lambda: f":{worker.pid}" in mofette("status", endpoint, *keys.of("pool")).stdout)
        assert log_of(broker) == ""
    tunnel.close()
