"""A worker's reply to each request (docs/protocol.md, sections 3 to 5)."""

import hashlib
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

import msgpack
import numpy as np

from mofette.backend.answer import answer, array_rows
from mofette.backend.fluid import Array, Fluid
from mofette.backend.rows import Evaluator
from mofette.wire import MAX_FRAME_BYTES, Header, Message, message

FLUIDS_KEPT = 32
MAX_CELLS = 65536
MAX_ITERATIONS = 1_000_000

FluidSource = Fluid | Callable[..., Fluid]


class Refusal(Exception):
    def __init__(self, reason: str, text: str) -> None:
        super().__init__(text)
        self.reason = reason


def _position(request: Header) -> str:
    """Where the fluid was written, as the start of a complaint."""
    try:
        file, line = request["sources"]["places"][:2]
        return f"{request['sources']['files'][file]}:{line}: " if file >= 0 and line > 0 else ""
    except (LookupError, TypeError, ValueError):
        return ""


def _make_fluid(source: FluidSource, keys: dict[str, Any]) -> Fluid:
    if not isinstance(source, Fluid):
        return source(**keys)
    if keys:
        raise ValueError(f"{next(iter(keys))}: unknown key; this backend takes none")
    return source


def _names(request: Header, key: str) -> list[str]:
    names = request.get(key, [])
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise Refusal("bad_request", f"'{key}' must be a list of names")
    return names


def _read_arrays(request: Message, fluid: Fluid) -> tuple[Array, Array]:
    """X, and the temperatures to hold."""
    count, names = request.header.get("count"), _names(request.header, "arrays")
    if not isinstance(count, int) or not 1 <= count <= MAX_CELLS:
        raise Refusal("bad_request", f"'count' must be from 1 to {MAX_CELLS}")
    heights = {"X": len(fluid.components) + 1, "T_held": 1, "Y_start": 0}
    sizes = [8 * count * heights.get(name, -1) for name in names]
    if "X" not in names or sizes != [len(frame) for frame in request.frames]:
        raise Refusal("bad_request", "the frames do not fit 'arrays' and 'count'")
    arrays = {name: np.frombuffer(frame, "<f8") for name, frame in zip(names, request.frames)}
    return arrays["X"].reshape(-1, count), arrays.get("T_held", np.zeros(count))


def _check_options(request: Header) -> None:
    """They have no effect here, but a client that gets them wrong should hear of it."""
    tolerance, limit = request.get("tolerance"), request.get("iteration_limit")
    if not (isinstance(tolerance, int | float) and tolerance >= 0):
        raise Refusal("bad_request", "'tolerance' must be a number from 0")
    if not (isinstance(limit, int) and 0 <= limit <= MAX_ITERATIONS):
        raise Refusal("bad_request", f"'iteration_limit' must be from 0 to {MAX_ITERATIONS}")
    if request.get("method") not in ("fast", "paper"):
        raise Refusal("bad_request", "'method' must be fast or paper")


def _flash(request: Message, evaluate: Evaluator) -> Message:
    _check_options(request.header)
    X, T_held = _read_arrays(request, evaluate.fluid)
    heights = array_rows(evaluate.fluid)
    wanted = list(dict.fromkeys(["outcome", *_names(request.header, "want")]))
    if not set(wanted) <= set(heights):
        raise Refusal("bad_request", "'want' names an unknown array")
    if 8 * len(T_held) * sum(heights[name] for name in wanted) > MAX_FRAME_BYTES:
        raise Refusal("bad_request", f"the answer would be over {MAX_FRAME_BYTES} bytes")
    start = time.perf_counter()
    arrays = answer(evaluate, X, T_held, "slope" in wanted)
    frames = [arrays[name].astype("<f8").tobytes() for name in wanted]
    return message("answer", frames, arrays=wanted, seconds=time.perf_counter() - start)


class Responder:
    """Holds the fluids that were last used."""

    def __init__(self, source: FluidSource) -> None:
        self._source = source
        self._open: OrderedDict[str, tuple[Evaluator, Header]] = OrderedDict()

    def reply(self, request: Message) -> Message:
        try:
            reply = self._dispatch(request)
        except Refusal as refusal:
            status = 2 if refusal.reason == "bad_fluid" else 1
            reply = message("error", reason=refusal.reason, text=str(refusal), status=status)
        reply.header["id"] = request.header["id"]
        return reply

    def _dispatch(self, request: Message) -> Message:
        if request.type not in ("open", "flash"):
            raise Refusal("bad_request", "the worker knows no request of this type")
        evaluate, settings = self._find(request.header)
        if request.type == "flash":
            return _flash(request, evaluate)
        return message("opened", info=evaluate.fluid.description(), settings=settings)

    def _find(self, request: Header) -> tuple[Evaluator, Header]:
        name, tree = request.get("hash"), request.get("fluid")
        if not isinstance(name, str) or (
            tree is not None and hashlib.sha256(msgpack.packb(tree)).hexdigest() != name
        ):
            raise Refusal("bad_request", "'hash' must be the SHA-256 of the fluid")
        if name not in self._open:
            if tree is None:
                raise Refusal("unknown_fluid", "the worker lacks this fluid")
            self._open[name] = self._make(tree, _position(request)), tree
            if len(self._open) > FLUIDS_KEPT:
                self._open.popitem(last=False)
        self._open.move_to_end(name)
        return self._open[name]

    def _make(self, tree: Header, position: str) -> Evaluator:
        try:
            keys = {key: value for key, value in tree.items() if key != "backend"}
            return Evaluator(_make_fluid(self._source, keys))
        except Exception as cause:
            raise Refusal("bad_fluid", position + " ".join(str(cause).split())) from cause
