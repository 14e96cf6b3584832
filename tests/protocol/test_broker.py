"""The broker between scripted clients and workers: docs/protocol.md, sections 2, 4 and 5."""

import random

import msgpack
import pytest

pytestmark = pytest.mark.usefixtures("broker")


def serve(worker, *frames):
    request, _ = worker.receive()
    worker.send("answer", *frames, id=request["id"])
    return request


def joined(connect, backend, *others, **entries):
    """A worker that the broker is known to have heard from."""
    worker = connect()
    worker.join(backend, *others, **entries)
    assert msgpack.unpackb(worker.socket.recv())["type"] == "welcome"
    return worker


def test_frames_and_unknown_keys_pass_both_ways(connect):
    client, worker = connect(), connect()
    frames = [b"", random.Random(1).randbytes(1 << 20), b"x"]
    client.send("flash", *frames, id=7, backend="a", novel={"deep": [1, 2.5, None]})
    worker.join("a", "b", threads=3, novel=True)
    request, received = worker.receive()
    assert (request["type"], request["novel"]) == ("flash", {"deep": [1, 2.5, None]})
    assert received == frames
    worker.send("answer", *reversed(frames), id=request["id"], novel="too")
    reply, received = client.receive()
    assert (reply["id"], reply["novel"]) == (7, "too")
    assert reply["pool"] == {"workers": 1, "threads": 3}
    assert received == frames[::-1]


def test_clients_may_use_the_same_id(connect):
    worker = joined(connect, "a")
    clients = {name: connect() for name in (b"first", b"second")}
    for name, client in clients.items():
        client.send("flash", name, id=1, backend="a")
    for request, frames in reversed([worker.receive(), worker.receive()]):
        worker.send("answer", *frames, id=request["id"])
    for name, client in clients.items():
        assert client.receive()[1] == [name]


def test_requests_go_only_to_a_worker_with_their_backend(connect):
    workers = {"a": joined(connect, "a"), "b": joined(connect, "b")}
    workers[None] = joined(connect, "c", default=True)
    client = connect()
    for number, backend in enumerate([*workers, *workers]):
        client.send("open", id=number, **({"backend": backend} if backend else {}))
        assert serve(workers[backend]).get("backend") == backend
        assert client.receive()[0]["id"] == number


def test_a_missing_backend_is_refused_as_soon_as_there_is_a_worker(connect):
    client = connect()
    client.send("open", id=1, backend="z")
    assert not client.has_mail()
    connect().join("a", "b")
    client.send("open", id=2)
    for number in (1, 2):
        reply, _ = client.receive()
        assert (reply["id"], reply["reason"], reply["status"]) == (number, "no_backend", 2)
        assert reply["offered"] == ["a", "b"]
        assert "the pool offers a, b" in reply["text"]


@pytest.mark.parametrize(("announced", "slots"), [({}, 2), ({"slots": 1}, 1), ({"slots": 5}, 5)])
def test_a_worker_holds_no_more_than_its_slots(connect, announced, slots):
    worker, client = joined(connect, "a", **announced), connect()
    for number in range(slots + 1):
        client.send("flash", id=number, backend="a", number=number)
    held = [worker.receive()[0] for _ in range(slots)]
    assert [request["number"] for request in held] == list(range(slots))
    assert not worker.has_mail()
    worker.send("answer", id=held[0]["id"])
    assert worker.receive()[0]["number"] == slots


def test_work_is_spread_before_it_is_stacked(connect):
    workers = [joined(connect, own, "shared") for own in ("a", "b")]
    client = connect()
    for number in range(2):
        client.send("flash", id=number, backend="shared")
    for request, worker in [(worker.receive()[0], worker) for worker in workers]:
        worker.send("answer", id=request["id"])
        assert client.receive()[0]["pool"] == {"workers": 2, "threads": 2}


def test_a_leaver_hands_back_its_requests_and_is_heard_no_more(connect):
    leaver, client, heir = joined(connect, "a"), connect(), connect()
    client.send("flash", b"cells", id=1, backend="a")
    request, _ = leaver.receive()
    leaver.send("leave")
    leaver.send("answer", b"late", id=request["id"])
    assert leaver.ask("status")[0]["queue"]["waiting"] == 1
    heir.join("a")
    request, frames = heir.receive()
    assert frames == [b"cells"]
    heir.send("answer", b"good", id=request["id"])
    heir.send("answer", b"again", id=request["id"])
    assert client.receive()[1] == [b"good"]
    assert not client.has_mail()


def test_a_worker_that_talks_nonsense_fails_its_requests(connect):
    worker, client = joined(connect, "a"), connect()
    client.send("flash", id=4, backend="a")
    worker.receive()
    worker.socket.send(b"\xc1")
    assert worker.receive()[0]["reason"] == "malformed"
    reply, _ = client.receive()
    assert (reply["id"], reply["reason"]) == (4, "bad_worker")


def test_the_queue_is_bounded_for_each_client_and_in_all(connect):
    for room in [1024] * 16 + [0]:
        client = connect()
        for number in range(room + 1):
            client.send("flash", id=number)
        reply, _ = client.receive()
        assert (reply["id"], reply["reason"]) == (room, "busy")


def test_another_version_is_turned_away_with_a_reason_on_both_sides(broker, connect):
    assert "version 0, where 1 is spoken" in connect().ask("join", v=0)[0]["text"]
    assert "turned away a peer of protocol version 0" in broker.stderr.readline()


def header(**entries):
    return msgpack.packb({"v": 1, "type": "flash", "id": 1} | entries)


REFUSED = [
    ([b""], "malformed", "cut short"),
    ([header()[:-1]], "malformed", "cut short"),
    ([header() + b"\0"], "malformed", "follow"),
    ([b"\xdd\xff\xff\xff\xff"], "malformed", "cut short"),
    ([b"\x91" * 100], "malformed", "nested"),
    ([msgpack.packb([1, "flash"])], "malformed", "'v' and 'type'"),
    ([header(data=b"binary")], "malformed", "binary"),
    ([header(text="x" * (1 << 22))], "malformed", "header of more than"),
    ([header(), *[b""] * 17], "malformed", "frames"),
    ([header(id=-1)], "bad_request", "'id'"),
    ([header(id="one")], "bad_request", "'id'"),
    ([header(backend=3)], "bad_request", "'backend'"),
    ([header(type="hello")], "bad_request", "'hello'"),
    ([header(), *[bytes(1 << 25)] * 2, b"x"], "bad_request", "too large"),
    ([header(type="join")], "bad_request", "'backends'"),
    ([header(type="join", backends=[""])], "bad_request", "'backends'"),
    ([header(type="join", backends=["a"], threads=0)], "bad_request", "'threads'"),
    ([header(type="join", backends=["a"], slots=65)], "bad_request", "'slots'"),
]


def test_bad_messages_get_a_reason_and_do_no_harm(connect):
    client = connect()
    for frames, reason, cause in REFUSED:
        client.socket.send_multipart(frames)
        reply, _ = client.receive()
        assert (reply["type"], reply["reason"]) == ("error", reason), cause
        assert cause in reply["text"]
    client.send("error", text="never answered")
    worker = joined(connect, "a")
    client.send("flash", id=9, backend="a")
    serve(worker)
    assert client.receive()[0]["id"] == 9
