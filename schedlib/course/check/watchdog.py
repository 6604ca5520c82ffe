"""Call a student's code, keep what it prints, and stop it if it does not end.

The call runs in a thread of its own, which needs no Unix signal. Nothing is traced while it runs,
so it runs at full speed, and a debugger or a coverage tool keeps its own trace function.
"""

import ctypes
import io
import sys
import sysconfig
import threading
import time
import traceback
from collections.abc import Callable, Iterable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType
from typing import Any
from unittest.mock import Mock, patch

MOST_PRINTED = 2000  # characters that are kept
IDLE_PATIENCE = 3  # how many times the limit a call may take on the clock, while it waits or sleeps
GLANCE = 0.02  # seconds between two looks at the running call
#: The clock stands still in an import, which can be slow and must not be broken off, and at a
#: breakpoint of Jupyter's debugger.
UNTIMED = {"_find_and_load", "do_wait_suspend", "_do_wait_suspend"}
LIBRARIES = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[2])


@dataclass
class Outcome:
    """How a call ended. `lines` are the student's own that led to an error or an endless loop."""

    returned: Any = None
    error: BaseException | None = None
    endless: bool = False
    lines: list[traceback.FrameSummary] = field(default_factory=list)
    printed: str = ""
    seconds: float = 0


def watch(call: Callable[[], Any], limit: float) -> Outcome:
    """Make the call, and give it `limit` seconds of processor time."""
    outcome, printed = Outcome(), _FirstOutput()

    def work() -> None:
        try:
            outcome.returned = call()
        except _Stopped:
            pass
        except BaseException as error:  # the student may have called exit()
            outcome.error = error
            outcome.lines = _own_lines(traceback.walk_tb(error.__traceback__))

    worker = threading.Thread(target=work, daemon=True)
    started, looping = time.process_time(), None
    no_keyboard = patch("builtins.input", Mock(side_effect=Prompted))
    with redirect_stdout(printed), redirect_stderr(printed), no_keyboard:
        worker.start()
        try:
            if not _ends_within(limit, worker):
                looping = _looping_lines(worker)
            output = printed.getvalue()  # before the stop, at which a debugger may complain
        finally:  # also when the reader interrupts the kernel
            _stop(worker)
    if looping is not None:
        outcome = Outcome(endless=True, lines=looping)
    outcome.printed, outcome.seconds = output, time.process_time() - started
    return outcome


class Prompted(BaseException):
    """The call asked for input, as `input` and debuggers do, which nobody can give it here."""


class _FirstOutput(io.StringIO):
    """A stream that keeps only the start of the output, since a loop may print without end."""

    def write(self, text: str) -> int:
        super().write(text[: max(MOST_PRINTED - self.tell(), 0)])
        return len(text)


def _ends_within(limit: float, worker: threading.Thread) -> bool:
    worked = waited = 0.0
    while worker.is_alive():
        if worked > limit or waited > IDLE_PATIENCE * limit:
            return False
        processor, clock = time.process_time(), time.monotonic()
        worker.join(GLANCE)
        if not any(frame.f_code.co_name in UNTIMED for frame in _stack(worker)):
            worked += time.process_time() - processor
            waited += time.monotonic() - clock
    return True


def _looping_lines(worker: threading.Thread) -> list[traceback.FrameSummary]:
    """The student's lines in the frames that stay on the stack, and so hold the endless loop."""
    lasting = _stack(worker)
    for _ in range(5):
        worker.join(GLANCE)
        running = _stack(worker)
        lasting = [frame for frame in lasting if frame in running]
    return _own_lines((frame, _latest_line(frame)) for frame in lasting)


def _latest_line(frame: FrameType) -> int:
    """Like `f_lineno`, which is None at the jump that closes a loop, just where a thread pauses."""
    passed = [line for start, _, line in frame.f_code.co_lines() if line and start <= frame.f_lasti]
    return passed[-1] if passed else frame.f_code.co_firstlineno


class _Stopped(BaseException):
    """Raised in the worker to end it. `except Exception` lets it through."""

    def __init__(self) -> None:
        # This runs in the worker, and only there can its tracing be switched on for `_stop`.
        sys.settrace(lambda *_: None)


def _stop(worker: threading.Thread) -> None:
    """End the worker or, if a bare `except` swallows every attempt, put it to sleep for good."""
    for _ in range(10):
        if not worker.is_alive():
            return
        thread = ctypes.c_ulong(worker.ident or 0)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Stopped))
        worker.join(GLANCE)
    for frame in filter(is_own, _stack(worker)):  # a library's frame may hold a lock
        frame.f_trace = _sleep_for_good
        frame.f_trace_opcodes = True  # `while True: pass` never reaches a new line


def _sleep_for_good(*_: Any) -> None:
    threading.Event().wait()


def _stack(worker: threading.Thread) -> list[FrameType]:
    """The worker's frames, from the outermost."""
    innermost = sys._current_frames().get(worker.ident or 0)
    return [frame for frame, _ in traceback.walk_stack(innermost)][::-1] if innermost else []


def _own_lines(frames: Iterable[tuple[FrameType, int]]) -> list[traceback.FrameSummary]:
    return traceback.StackSummary.extract(entry for entry in frames if is_own(entry[0]))


def is_own(frame: FrameType) -> bool:
    """Whether the student wrote this code, rather than Python, schedlib or another library."""
    file = Path(frame.f_code.co_filename)
    installed = {"site-packages", "dist-packages"} & set(file.parts)
    compiled = file.name.startswith("<frozen") or file.suffix == ".pyx"
    return not (installed or compiled or any(map(file.is_relative_to, LIBRARIES)))
