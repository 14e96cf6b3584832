"""Serves a pool until the process is told to stop."""

import argparse
import signal
import sys
import threading

import zmq

from mofette import wire
from mofette.backend.requests import FluidSource, Responder

POLL_MS = 100


def _endpoint_from_command_line(name: str) -> str:
    parser = argparse.ArgumentParser(description=f"A Mofette worker for `backend: {name}`.")
    parser.add_argument("--connect", required=True, metavar="ENDPOINT", help="the pool to join")
    return str(parser.parse_args().connect)


def _serve_requests(
    socket: "zmq.Socket[bytes]", responder: Responder, stop: threading.Event
) -> None:
    while not stop.is_set():
        if not socket.poll(POLL_MS):
            continue
        request = wire.receive(socket)
        if request.type == "error":
            raise wire.ProtocolError(f"turned away by the broker: {request.header.get('text')}")
        if "id" in request.header:
            wire.send(socket, responder.reply(request))


def serve(name: str, fluid: FluidSource, endpoint: str | None = None) -> None:
    """Offer `backend: name` to a pool, until SIGTERM or SIGINT; the batch in hand is finished.

    `fluid` is a Fluid, or a function that makes one from the fluid file's other keys, which it gets
    as keyword arguments. Without `endpoint`, the command line must give `--connect ENDPOINT`.
    """
    endpoint = endpoint or _endpoint_from_command_line(name)
    stop = threading.Event()
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: stop.set())
    try:
        with zmq.Context() as context, wire.connect(context, endpoint) as socket:
            wire.send(socket, wire.message("join", backends=[name]))
            _serve_requests(socket, Responder(fluid), stop)
            wire.send(socket, wire.message("leave"))
    except (ValueError, zmq.ZMQError, wire.ProtocolError) as fault:
        print(f"{name} worker: {fault}", file=sys.stderr)
        raise SystemExit(3 if isinstance(fault, wire.ProtocolError) else 2) from fault
