"""Messages of the Mofette protocol (docs/protocol.md, section 1)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import msgpack
import zmq

VERSION = 1
MAX_FRAME_BYTES = 1 << 26
MAX_HEADER_BYTES = 1 << 22

Header = dict[str, Any]


class ProtocolError(Exception):
    """A peer sent something that the protocol does not allow."""


class VersionError(ProtocolError):
    """A peer speaks another version of the protocol."""


@dataclass
class Message:
    header: Header
    frames: Sequence[bytes] = field(default_factory=list)

    @property
    def type(self) -> str:
        return str(self.header["type"])


def message(kind: str, frames: Sequence[bytes] = (), **entries: object) -> Message:
    return Message({"v": VERSION, "type": kind, **entries}, frames)


def send(socket: "zmq.Socket[bytes]", outgoing: Message) -> None:
    socket.send_multipart([msgpack.packb(outgoing.header), *outgoing.frames])


def receive(socket: "zmq.Socket[bytes]") -> Message:
    first, *frames = socket.recv_multipart()
    if len(first) > MAX_HEADER_BYTES:
        raise ProtocolError(f"a header of more than {MAX_HEADER_BYTES} bytes")
    try:
        header = msgpack.unpackb(first)
    except (ValueError, TypeError) as cause:
        raise ProtocolError(f"bad MessagePack: {cause}") from cause
    if not isinstance(header, dict) or not isinstance(header.get("type"), str):
        raise ProtocolError("a header without 'v' and 'type'")
    if header.get("v") != VERSION:
        raise VersionError(f"protocol version {header.get('v')}, where {VERSION} is spoken")
    return Message(header, frames)
