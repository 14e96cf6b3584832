"""A process that holds a Python worker's socket and beats its heart.

A thread would not do: the user's function may hold the interpreter's lock for a whole batch.
"""

import collections
import os
import signal
import socket as sockets
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import zmq

from mofette import wire
from mofette.caller import Caller

FIRST_INTERVAL, SHORTEST_INTERVAL, LONGEST_INTERVAL = 0.1, 0.01, 1.0
LAST_REPLY_MS = 500

Connector = Callable[["zmq.Context[Any]"], Caller]


def _is_stopped(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "T"
    except OSError:
        return False


class _Relay:
    """Gives the worker one request at a time, so that it never waits for the worker to read."""

    def __init__(self, caller: Caller, worker: Connection, join: wire.Message) -> None:
        self.caller, self.socket, self.worker, self.join = caller, caller.socket, worker, join
        self.requests: collections.deque[wire.Message] = collections.deque()
        self.busy = False
        self.parent = os.getppid()
        self.interval, self.last_beat = FIRST_INTERVAL, -LONGEST_INTERVAL

    def send(self, message: wire.Message) -> None:
        if self.socket.poll(0, zmq.POLLOUT):  # else the broker has long gone
            wire.send(self.socket, message)

    def beat(self) -> float:
        """Beats if it is time, and returns the seconds until it is time again."""
        now = time.monotonic()
        if now - self.last_beat >= self.interval:
            self.last_beat = now
            if not _is_stopped(self.parent):
                self.send(self.join)
        return self.last_beat + self.interval - now

    def hear_broker(self) -> None:
        try:
            message = wire.receive(self.socket)
        except wire.VersionError:
            raise
        except wire.ProtocolError:
            return
        header = message.header
        if message.type == "error":
            if header.get("reason") != "malformed":
                raise wire.ProtocolError(f"turned away by the broker: {header.get('text')}")
        elif message.type == "welcome" and isinstance(header.get("interval"), int | float):
            self.interval = max(SHORTEST_INTERVAL, min(LONGEST_INTERVAL, header["interval"]))
        elif "id" in header:
            self.requests.append(message)

    def run(self) -> None:
        poller = zmq.Poller()
        poller.register(self.socket, zmq.POLLIN)
        poller.register(self.worker.fileno(), zmq.POLLIN)
        while os.getppid() == self.parent:  # its forked children may keep the line open
            ready = dict(poller.poll(1 + int(1e3 * self.beat())))
            if self.worker.fileno() in ready:
                message = self.worker.recv()
                self.send(message)
                self.busy = False
                if message.type == "leave":
                    self.socket.setsockopt(zmq.LINGER, LAST_REPLY_MS)
                    return
            if self.socket in ready:
                self.hear_broker()
            else:
                self.caller.check()
            if self.requests and not self.busy:
                self.busy = True
                self.worker.send(self.requests.popleft())


def main() -> None:
    for number in (signal.SIGTERM, signal.SIGINT):  # it ends with its worker, and no sooner
        signal.signal(number, signal.SIG_IGN)
    worker = Connection(int(sys.argv[1]))
    try:
        connect, join = worker.recv()
        with zmq.Context() as context, closing(connect(context)) as caller:
            _Relay(caller, worker, join).run()
    except (EOFError, ConnectionError):
        pass
    except (ValueError, OSError, zmq.ZMQError, wire.ProtocolError) as fault:
        worker.send(fault if isinstance(fault, wire.ProtocolError) else ValueError(str(fault)))


@contextmanager
def start(connect: Connector, join: wire.Message) -> Iterator[Connection]:
    """The line to a new relay, which gives requests or an exception, and takes replies or `leave`.

    `connect` opens the socket there, so it must bear pickling.
    """
    near, far = sockets.socketpair()
    program = f"import sys; sys.path[:] = {sys.path!r}; import {__name__} as relay; relay.main()"
    with far:
        relay = subprocess.Popen(
            [sys.executable, "-I", "-B", "-c", program, str(far.fileno())], pass_fds=[far.fileno()]
        )
    with relay, Connection(near.detach()) as line:
        line.send((connect, join))
        try:
            yield line
        except (EOFError, ConnectionError) as cause:
            raise wire.ProtocolError("the process that holds its socket has ended") from cause
