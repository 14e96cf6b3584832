"""A TCP relay on the loopback that delays and counts what passes, like a long link or a tunnel."""

import contextlib
import queue
import socket
import threading
import time
from collections.abc import Callable

LOOPBACK = "127.0.0.1"


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as holder:
        return int(holder.getsockname()[1])


def _in_background(function: Callable[..., None], *arguments: object) -> None:
    threading.Thread(target=function, args=arguments, daemon=True).start()


class Relay:
    """Leads from `endpoint` to a port. If that is closed it accepts and hangs up, as ssh does."""

    def __init__(self, port: int, round_trip: float = 0) -> None:
        self.port, self.delay = port, round_trip / 2
        self.listener = socket.create_server((LOOPBACK, 0))
        self.endpoint = f"tcp://{LOOPBACK}:{self.listener.getsockname()[1]}"
        self.hang_ups = 0
        self.sizes: dict[str, list[int]] = {"to the port": [], "from the port": []}
        _in_background(self._accept)

    def close(self) -> None:
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                _in_background(self._join, self.listener.accept()[0])

    def _join(self, near: socket.socket) -> None:
        with near, socket.socket() as far:
            if far.connect_ex((LOOPBACK, self.port)):
                self.hang_ups += 1
                return
            _in_background(self._carry, far, near, self.sizes["from the port"])
            self._carry(near, far, self.sizes["to the port"])

    def _carry(self, source: socket.socket, sink: socket.socket, sizes: list[int]) -> None:
        pieces: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()

        def collect() -> None:
            with contextlib.suppress(OSError):
                while piece := source.recv(1 << 20):
                    sizes.append(len(piece))
                    pieces.put((time.monotonic() + self.delay, piece))
            pieces.put((0, b""))

        _in_background(collect)
        with contextlib.suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for due, piece in iter(pieces.get, (0, b"")):
                if (early := due - time.monotonic()) > 0:
                    time.sleep(early)
                sink.sendall(piece)
            sink.shutdown(socket.SHUT_RDWR)
