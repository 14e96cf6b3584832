"""A client and a worker written from docs/protocol.md alone."""

import hashlib
import struct
import time
from typing import Any

import msgpack
import zmq

Header = dict[str, Any]

PATIENCE_MS = 20_000
NOTICES = ("welcome", "probe")


def fluid_hash(fluid: object) -> str:
    return hashlib.sha256(msgpack.packb(fluid)).hexdigest()


def frame(*rows: list[float]) -> bytes:
    numbers = [number for row in rows for number in row]
    return struct.pack(f"<{len(numbers)}d", *numbers)


def rows(data: bytes, count: int) -> list[list[float]]:
    return [list(row) for row in struct.iter_unpack(f"<{count}d", data)]


class Peer:
    """A DEALER, which is a client until it joins."""

    def __init__(self, endpoint: str) -> None:
        self.socket = zmq.Context.instance().socket(zmq.DEALER)
        self.socket.setsockopt(zmq.LINGER, 0)
        self.socket.setsockopt(zmq.RECONNECT_IVL, 2)
        self.socket.setsockopt(zmq.RCVTIMEO, PATIENCE_MS)
        self.socket.setsockopt(zmq.SNDTIMEO, PATIENCE_MS)
        self.socket.setsockopt(zmq.IPV6, "[" in endpoint)
        self.socket.connect(endpoint)
        self.mail: list[tuple[Header, list[bytes]]] = []

    def send(self, kind: str, *frames: bytes, **entries: object) -> None:
        self.socket.send_multipart([msgpack.packb({"v": 1, "type": kind} | entries), *frames])

    def _fetch(self) -> None:
        packed, *frames = self.socket.recv_multipart()
        header = msgpack.unpackb(packed)
        if header["type"] not in NOTICES:
            self.mail.append((header, frames))

    def receive(self) -> tuple[Header, list[bytes]]:
        while not self.mail:
            self._fetch()
        return self.mail.pop(0)

    def ask(self, kind: str, *frames: bytes, **entries: object) -> tuple[Header, list[bytes]]:
        self.send(kind, *frames, **entries)
        return self.receive()

    def join(self, *backends: str, **entries: object) -> None:
        self.send("join", backends=backends, **entries)

    def has_mail(self, milliseconds: int = 50) -> bool:
        end = time.monotonic() + milliseconds / 1e3
        while not self.mail and self.socket.poll(max(0, int(1e3 * (end - time.monotonic())))):
            self._fetch()
        return bool(self.mail)
