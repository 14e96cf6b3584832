import pytest
from peers import Peer


@pytest.fixture
def connect(endpoint):
    peers = []

    def connect_peer(where=endpoint):
        peers.append(Peer(where))
        return peers[-1]

    yield connect_peer
    for peer in peers:
        peer.socket.close()


@pytest.fixture
def broker(start, endpoint, connect):
    process = start("mofette-broker", "--bind", endpoint, "--timeout", 600)  # scripts do not beat
    connect().ask("are you there?")
    return process
