"""The two ways a certificate fails, and typed access to its JSON."""

from typing import Any

LARGEST = 10**30
"""No number in a certificate is larger, so that arithmetic on them stays cheap."""
MAX_GAP, MAX_LISTED, MAX_CHANNEL = 10**9, 10**12, 10**18
"""These go into hash tables, where numbers that differ by a multiple of 2⁶¹ - 1 would collide."""


class Unreadable(Exception):
    """The file is malformed or past a limit, so it states nothing."""


class Rejected(Exception):
    """The certificate states something that it does not prove."""


def record(value: Any, place: str, required: str, optional: str = "") -> dict[str, Any]:
    """An object with the given keys and no others: an unknown key might be a constraint."""
    if type(value) is not dict:
        raise Unreadable(f"{place}: expected an object")
    for key in required.split():
        if key not in value:
            raise Unreadable(f'{place}: "{key}" is missing')
    known = f"{required} {optional}".split()
    for key in value:
        if key not in known:
            raise Unreadable(f"{place}: unknown key {key!r:.40}")
    return value


def array(value: Any, place: str, length: int | None = None) -> list[Any]:
    if type(value) is not list or length not in (None, len(value)):
        raise Unreadable(f"{place}: expected a list" + (f" of {length}" if length else ""))
    return value


def integer(value: Any, place: str, low: int = -LARGEST, high: int = LARGEST) -> int:
    if type(value) is not int:
        raise Unreadable(f"{place}: expected a whole number, found {value!r:.40}")
    if not low <= value <= high:
        limit = f"at least {low}" if value < low else f"at most {high}"
        raise Unreadable(f"{place}: must be {limit}, found {value!r:.40}")
    return value


def integers(value: Any, place: str, low: int = -LARGEST, high: int = LARGEST) -> list[int]:
    return [integer(item, place, low, high) for item in array(value, place)]


def choice(value: Any, place: str, *options: str) -> str:
    if type(value) is not str or value not in options:
        raise Unreadable(f"{place}: expected one of {', '.join(options)}, found {value!r:.40}")
    return value


def at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        found = f"{count:,}" if count <= LARGEST else "over 10^30"
        raise Unreadable(f"too large: {found} {what}, and the limit is {limit:,}")


def flag(value: Any, place: str) -> bool:
    if type(value) is not bool:
        raise Unreadable(f"{place}: expected true or false, found {value!r:.40}")
    return value
