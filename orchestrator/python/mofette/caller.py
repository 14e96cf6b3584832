"""A connection to a pool that detects a refused handshake (docs/protocol.md, section 1.1)."""

import contextlib
import ipaddress
import re
import socket as sockets
from typing import Any

import zmq
from zmq.utils.monitor import recv_monitor_message

from mofette import wire
from mofette.keys import Keys, read_public, read_secret

HANG_UPS_PER_PROBE, GREETINGS_TO_BE_SURE, PROBE_SECONDS = 2, 3, 2
GREETING_BYTES, OPENING, MECHANISM_AT = 64, b"\xff" + bytes(8) + b"\x7f\x03", 12
HANDSHAKES = (
    zmq.EVENT_HANDSHAKE_SUCCEEDED
    | zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
    | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
    | zmq.EVENT_HANDSHAKE_FAILED_AUTH
)
OPTIONS = {
    zmq.LINGER: 200,
    zmq.MAXMSGSIZE: wire.MAX_FRAME_BYTES,
    zmq.RECONNECT_IVL: 20,
    zmq.RECONNECT_IVL_MAX: 250,
    zmq.HANDSHAKE_IVL: 10_000,
}
BETWEEN_HOSTS = {
    zmq.TCP_KEEPALIVE: 1,
    zmq.TCP_KEEPALIVE_IDLE: 5,
    zmq.TCP_KEEPALIVE_INTVL: 2,
    zmq.TCP_MAXRT: 15_000,
    zmq.CONNECT_TIMEOUT: 4000,
}

NEEDS_KEY = "it needs keys; give --key FILE and --pool-key FILE"
TAKES_NO_KEY = (
    "it has no keys; leave out --key and --pool-key, and unset MOFETTE_KEY and MOFETTE_POOL_KEY"
)
WRONG_POOL_KEY = "the pool key (--pool-key or MOFETTE_POOL_KEY) is not its key"
BAD_HANDSHAKE = "its handshake is not that of a Mofette pool"


def _tcp_address(endpoint: str) -> tuple[str, int] | None:
    """None for ipc."""
    if endpoint.startswith("ipc://"):
        return None
    parts = re.fullmatch(r"tcp://([\w.-]+|\[[\da-fA-F:.]+\]):(\d+)", endpoint, re.ASCII)
    if not parts or not 0 < int(parts[2]) < 1 << 16:
        raise ValueError(f"'{endpoint}' is no endpoint; expected ipc://PATH or tcp://HOST:PORT")
    return "127.0.0.1" if parts[1] == "localhost" else parts[1].strip("[]"), int(parts[2])


def is_local(endpoint: str) -> bool:
    address = _tcp_address(endpoint)
    try:
        return not address or ipaddress.ip_address(address[0]).is_loopback
    except ValueError:
        return False


def _key_options(endpoint: str, keys: Keys) -> dict[int, bytes]:
    if keys.key and keys.pool_key:
        secret = read_secret(keys.key)
        return {
            zmq.CURVE_SERVERKEY: read_public(keys.pool_key),
            zmq.CURVE_PUBLICKEY: zmq.curve_public(secret),
            zmq.CURVE_SECRETKEY: secret,
        }
    if keys.key or keys.pool_key:
        raise ValueError("--key and --pool-key, or MOFETTE_KEY and MOFETTE_POOL_KEY, go together")
    if not (is_local(endpoint) or keys.insecure):
        raise ValueError(
            f"{endpoint} is beyond the loopback and needs keys: make them with 'mofette keygen' "
            "and give --key FILE and --pool-key FILE, or give --insecure on a network where "
            "everybody is trusted"
        )
    return {}


def _open_stream(endpoint: str) -> sockets.socket:
    if address := _tcp_address(endpoint):
        return sockets.create_connection(address, PROBE_SECONDS)
    with sockets.socket(sockets.AF_UNIX) as stream:
        stream.settimeout(PROBE_SECONDS)
        stream.connect(re.sub("^@", "\0", endpoint.removeprefix("ipc://")))
        return stream.dup()


def _exchange_greetings(endpoint: str, own: bytes) -> bytes | None:
    """The pool's security mechanism, if it greets. Our greeting lets it see a mismatch too."""
    with contextlib.suppress(OSError), _open_stream(endpoint) as stream:
        stream.sendall(OPENING)
        with stream.makefile("rb") as reader:
            greeting = reader.read(GREETING_BYTES)
        mechanism = greeting[MECHANISM_AT:].partition(b"\0")[0]
        if len(greeting) == GREETING_BYTES and mechanism in (b"NULL", b"CURVE"):
            if mechanism != own:
                stream.sendall((b"\0" + own).ljust(GREETING_BYTES - len(OPENING), b"\0"))
            return mechanism
    return None


class Caller:
    """A DEALER, `socket`, and a watch on its handshakes. Bad options raise ValueError."""

    def __init__(self, context: "zmq.Context[Any]", endpoint: str, keys: Keys) -> None:
        curve = _key_options(endpoint, keys)
        self._endpoint, self._public_key = endpoint, curve.get(zmq.CURVE_PUBLICKEY)
        self._hang_ups = self._greetings = 0
        self.socket: zmq.Socket[bytes] = context.socket(zmq.DEALER)
        remote = {} if is_local(endpoint) else BETWEEN_HOSTS
        for option, number in {**OPTIONS, **remote, zmq.IPV6: int("[" in endpoint)}.items():
            self.socket.setsockopt(option, number)
        for name, key in curve.items():
            self.socket.setsockopt(name, key)
        self._events = self.socket.get_monitor_socket(HANDSHAKES)
        try:
            self.socket.connect(endpoint.replace("tcp://localhost:", "tcp://127.0.0.1:"))
        except zmq.ZMQError as cause:
            self.close()
            raise ValueError(f"cannot connect to {endpoint}: {cause.strerror}") from cause

    def close(self) -> None:
        self.socket.disable_monitor()
        self._events.close(linger=0)
        self.socket.close()

    def _refusal(self, reason: str) -> ValueError:
        return ValueError(f"turned away by the pool at {self._endpoint}: {reason}")

    def _probe(self) -> None:
        own = b"CURVE" if self._public_key else b"NULL"
        pool = _exchange_greetings(self._endpoint, own)
        self._hang_ups = 0
        self._greetings = self._greetings + 1 if pool else 0
        if pool and pool != own:
            raise self._refusal(TAKES_NO_KEY if self._public_key else NEEDS_KEY)
        if self._greetings >= GREETINGS_TO_BE_SURE:
            raise self._refusal(WRONG_POOL_KEY if self._public_key else BAD_HANDSHAKE)

    def check(self) -> None:
        """Raises ValueError if the pool has refused the connection. Call it periodically."""
        while self._events.poll(0):
            event = recv_monitor_message(self._events)["event"]
            if event == zmq.EVENT_HANDSHAKE_SUCCEEDED:
                self._hang_ups = self._greetings = 0
            elif event == zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL:
                self._hang_ups += 1
            elif event == zmq.EVENT_HANDSHAKE_FAILED_AUTH:
                raise self._refusal(
                    f"its allow-list lacks the key {(self._public_key or b'').decode()}; "
                    "give your .pub file to the pool's owner"
                )
            else:
                self._probe()
                raise self._refusal(BAD_HANDSHAKE)
        if self._hang_ups >= HANG_UPS_PER_PROBE:
            self._probe()
