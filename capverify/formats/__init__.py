"""Reading and writing instances and plans. docs/formats.md describes every format.

Each name is imported on first use, since most commands need one reader and no writer.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from capverify.formats.reading import read as read
    from capverify.formats.reading import read_plan as read_plan
    from capverify.formats.writing import write_instance as write_instance
    from capverify.formats.writing import write_plan as write_plan

_HOMES = {
    "read": "reading",
    "read_plan": "reading",
    "write_instance": "writing",
    "write_plan": "writing",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
