"""The script's end of the `script` policy (docs/protocol.md, section 7).

The user's functions run in a thread of their own, so that the caller gets control back from one
that never returns.
"""

import contextvars
import ctypes
import queue
import sys
import threading
import traceback

import zmq

from mofette import wire
from mofette.driver import decisions
from mofette.policy import OnStep, Policy

MAX_TEXT = 400


def _describe(exception: BaseException) -> str:
    """One line that the protocol can carry."""
    line = traceback.format_exception_only(type(exception), exception)[0]
    text = " ".join(line.replace("\0", " ").split())
    return text[:MAX_TEXT].encode(errors="replace").decode()


class Script:
    def __init__(self, endpoint: str, policy: Policy | None, on_step: OnStep | None) -> None:
        self.exception: BaseException | None = None
        self._policy, self._on_step = policy, on_step
        self._asker: bytes | None = None  # who waits for an answer
        self._questions: queue.SimpleQueue[wire.Message | None] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[wire.Message] = queue.SimpleQueue()
        self._context: zmq.Context[zmq.Socket[bytes]] = zmq.Context()
        self._socket = self._context.socket(zmq.ROUTER)
        self._socket.bind(endpoint)
        inherited = contextvars.copy_context()
        self._thread = threading.Thread(target=inherited.run, args=[self._work], daemon=True)
        self._thread.start()

    def _decide(self, question: wire.Message) -> wire.Header:
        if question.type == "report" and self._policy is not None:
            return decisions.write_decision(self._policy(decisions.read_report(question.header)))
        if question.type == "step" and self._on_step is not None and question.header["accepted"]:
            step = decisions.read_step(question.header)
            return decisions.write_controls(self._on_step(step), step)
        return {}

    def _work(self) -> None:
        try:
            while question := self._questions.get():
                self._answers.put(wire.message("decision", **self._decide(question)))
        except BaseException as exception:
            self.exception = exception
            self._answers.put(wire.message("error", text=_describe(exception)))

    def serve(self, seconds: float) -> None:
        """Waits that long for the next report or step, or for the decision on the last."""
        if self._asker is None:
            if self._socket.poll(round(1000 * seconds)):
                self._asker = self._socket.recv()
                self._questions.put(wire.receive(self._socket))
            return
        try:
            answer = self._answers.get(timeout=seconds)
        except queue.Empty:
            return
        self._socket.send(self._asker, zmq.SNDMORE)
        wire.send(self._socket, answer)
        self._asker = None

    def stuck_at(self) -> str:
        """The stack of the user's function, if it is running."""
        frame = sys._current_frames().get(self._thread.ident or 0)
        stack = list(traceback.extract_stack(frame)) if frame else []
        names = [entry.name for entry in stack]
        theirs = stack[names.index("_decide") + 1 :] if "_decide" in names else []
        return "".join(traceback.format_list(theirs))

    def close(self) -> None:
        if self._asker is not None and self._thread.is_alive():
            # Ends a loop in Python at once, and a blocking call when it returns.
            thread = ctypes.c_ulong(self._thread.ident or 0)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(SystemExit))
        self._questions.put(None)
        self._context.destroy(linger=0)
