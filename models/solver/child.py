"""A child process for solvers that cannot be stopped from within. It is kept between solves, and killed at need."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

from optgap.data.run import MethodError, Run, Stopped

T = TypeVar("T")

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.5  # for a solver to hand over its best solution


class _Child:
    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="optgap-", ignore_cleanup_errors=True)
        # Not multiprocessing: that would run the user's script again in the child.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "TMPDIR": self._scratch.name},
            start_new_session=True,
        )
        atexit.register(self.kill)

    def submit(self, call: Callable[[], Any]) -> Future[Any]:
        reply: Future[Any] = Future()

        def exchange() -> None:
            assert self._process.stdin and self._process.stdout
            try:
                pickle.dump(call, self._process.stdin)
                self._process.stdin.flush()
                reply.set_result(pickle.load(self._process.stdout))
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                reply.set_exception(MethodError("the solver's process died"))

        threading.Thread(target=exchange, daemon=True).start()
        return reply

    def interrupt(self) -> None:
        if sys.platform != "win32":
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGINT)

    def kill(self) -> None:
        if sys.platform != "win32":
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()
        self._scratch.cleanup()
        atexit.unregister(self.kill)


_idle: list[_Child] = []


def call_in_child(call: Callable[[], T], run: Run) -> T:
    """Raises what the call raises, or `Stopped` if the run ends and the call does not."""
    try:
        child = _idle.pop()
    except IndexError:
        child = _Child()
    try:
        reply = child.submit(call)
        while not reply.done() and not run.stopped:
            wait([reply], _POLL_SECONDS)
        if not reply.done() and run.interrupt.is_set():
            child.interrupt()
        if not wait([reply], _GRACE_SECONDS).done or (reply.exception() and run.stopped):
            raise Stopped
        returned: T | BaseException = reply.result()
    except BaseException:
        child.kill()
        raise
    _idle.append(child)
    if isinstance(returned, BaseException):
        raise returned
    return returned


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints goes to stderr
    signal.signal(signal.SIGINT, lambda *_: None)  # the solver hears it, and this process waits for its answer
    with suppress(EOFError, BrokenPipeError):
        while True:
            call = pickle.load(sys.stdin.buffer)
            try:
                returned = call()
            except (Exception, Stopped) as error:
                returned = error
            pickle.dump(returned, replies)
            replies.flush()
