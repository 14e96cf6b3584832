"""Serves a pool until the process is told to stop."""

import argparse
import contextlib
import functools
import os
import signal
import socket
import sys
import threading
from multiprocessing.connection import Connection

from mofette import wire
from mofette.backend import relay
from mofette.backend.requests import FluidSource, Responder
from mofette.caller import Caller
from mofette.keys import Keys, add_options

POLL_SECONDS = 0.1


def _read_command_line(name: str) -> tuple[str, Keys]:
    parser = argparse.ArgumentParser(description=f"A Mofette worker for `backend: {name}`.")
    parser.add_argument("--connect", required=True, metavar="ENDPOINT", help="the pool to join")
    add_options(parser)
    given = parser.parse_args()
    return given.connect, Keys(given.key, given.pool_key, given.insecure)


def _serve_requests(line: Connection, responder: Responder, stop: threading.Event) -> None:
    while not stop.is_set():
        if line.poll(POLL_SECONDS):
            request = line.recv()
            if isinstance(request, Exception):
                raise request
            line.send(responder.reply(request))
    line.send(wire.message("leave"))
    with contextlib.suppress(EOFError, ConnectionError):
        while True:  # the relay may be handing over one more request
            line.recv()


def serve(
    name: str, fluid: FluidSource, endpoint: str | None = None, keys: Keys | None = None
) -> None:
    """Offer `backend: name` to a pool, until SIGTERM or SIGINT; the batch in hand is finished.

    `fluid` is a Fluid, or a function that makes one from the fluid file's other keys, which it gets
    as keyword arguments. Without `endpoint`, the command line must give `--connect ENDPOINT`, and
    the keys if any. MOFETTE_KEY and MOFETTE_POOL_KEY are their defaults in either case.
    """
    if not endpoint:
        endpoint, given = _read_command_line(name)
        keys = keys or given
    connect = functools.partial(Caller, endpoint=endpoint, keys=(keys or Keys()).with_defaults())
    stop = threading.Event()
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: stop.set())
    join = wire.message("join", backends=[name], name=f"{socket.gethostname()}:{os.getpid()}")
    try:
        with relay.start(connect, join) as line:
            _serve_requests(line, Responder(fluid), stop)
    except (ValueError, wire.ProtocolError) as fault:
        print(f"{name} worker: {fault}", file=sys.stderr)
        raise SystemExit(3 if isinstance(fault, wire.ProtocolError) else 2) from fault
