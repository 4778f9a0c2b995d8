"""Keeping Ctrl-C out of code that must run to its end."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

INTERRUPTS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def on_interrupt(notice: Callable[[], None]) -> Iterator[None]:
    """Call `notice` where Python would raise KeyboardInterrupt. A program's own handlers stay."""
    in_charge = threading.current_thread() is threading.main_thread()
    numbers = [
        number
        for number in INTERRUPTS
        if in_charge and signal.getsignal(number) is signal.default_int_handler
    ]
    for number in numbers:
        signal.signal(number, lambda *_: notice())
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.default_int_handler)
