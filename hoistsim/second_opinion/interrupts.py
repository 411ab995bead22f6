"""Ctrl-C, held back until it can be raised. Inside z3's calls and destructors it would be lost or garbled."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_pressed = threading.Event()


@contextmanager
def holding_ctrl_c() -> Iterator[None]:
    if not _is_main_thread() or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda number, frame: _pressed.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop_if_interrupted()


def stop_if_interrupted() -> None:
    if _pressed.is_set() and _is_main_thread():
        _pressed.clear()
        raise KeyboardInterrupt


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
