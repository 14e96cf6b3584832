import shutil

import pytest
from hosts import Network

from harness import mofette


class Keys:
    """Keys of `pool`, of `friend`, who is allowed, and of `stranger`."""

    def __init__(self, folder):
        self.folder, self.allowed = folder, folder / "allowed"
        for name in ("pool", "friend", "stranger"):
            mofette("keygen", folder / name)
        self.allowed.mkdir()
        shutil.copy(folder / "friend.pub", self.allowed)
        self.to_bind = ["--key", folder / "pool.key", "--allow", self.allowed]

    def of(self, name, pool="pool"):
        return ["--key", self.folder / f"{name}.key", "--pool-key", self.folder / f"{pool}.pub"]

    def text(self, file):
        return (self.folder / file).read_text().split()[1]


@pytest.fixture
def keys(folder, monkeypatch):
    monkeypatch.delenv("MOFETTE_KEY", raising=False)
    monkeypatch.delenv("MOFETTE_POOL_KEY", raising=False)
    return Keys(folder)


@pytest.fixture
def network():
    made = Network()
    yield made
    made.close()
