"""Reading single values, with messages that say where in a file they stand."""

import json
import re
import warnings
from decimal import Decimal
from typing import Any

from capverify.errors import InputError, Notice
from capverify.model.limits import MAX_NAME
from capverify.runtime.files import PathLike

Place = Any
"""Whatever an Origin can describe. It is turned into words only for a message."""

NUMERAL = re.compile(r"[+\-−]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[eE][+-]?[0-9]{1,3})?")
_LONGEST_NUMERAL = 60
_MOST_NOTICES = 10
_SURROGATE = re.compile("[\ud800-\udfff]")
TWO_READINGS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"[+\-−]?[1-9][0-9]{0,2}([.,'’\u00a0\u202f])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?"
)


class Option(str):
    """The place of a value that was given beside the file, such as "--threshold"."""


def shown(value: object) -> str:
    """A value as a message quotes it: short, and on one line."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a table"
    if value is None or value == "":
        return "empty"
    if isinstance(value, str):
        cut = value if len(value) <= 60 else value[:57] + "..."
        return json.dumps(cut, ensure_ascii=not cut.isprintable())
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of more than 38 digits"
    return str(value).lower()[:60]


def is_numeral(text: str) -> bool:
    if len(text) > _LONGEST_NUMERAL:
        return False
    if text.isdigit():
        return text.isascii()
    return bool(NUMERAL.fullmatch(text) or _GROUPED.fullmatch(text))


class Origin:
    """A file being read. Here a place is a line number; subclasses have places of their own.

    `decimal_marks` says which of "." and "," is known to mark decimals in a numeral such as 1.250.
    With any other the numeral is refused as ambiguous.
    """

    def __init__(self, label: PathLike) -> None:
        self.label = str(label)
        self.decimal_marks = "."
        self.notices: list[tuple[Place, str]] = []

    def describe(self, place: Place) -> str:
        return f"line {place}"

    def unit_at(self, place: Place) -> str:
        """The unit that a heading gives the value in this place, if any."""
        return ""

    def error(self, place: Place, cause: str) -> InputError:
        return InputError(self._message(place, cause))

    def notice(self, place: Place, remark: str) -> None:
        """Hold a remark until `release_notices`, so that a refusal is the only message."""
        self.notices.append((place, remark))

    def release_notices(self) -> None:
        held, self.notices = self.notices, []
        if more := len(held[_MOST_NOTICES:]):
            held[_MOST_NOTICES:] = [(None, f"{more:,} more notices are not shown.")]
        for place, remark in held:
            warnings.warn(self._message(place, remark), Notice, stacklevel=2)

    def _message(self, place: Place, text: str) -> str:
        if isinstance(place, Option):
            return f"{self.label}, option {place}: {text}"
        where = "" if place is None else f", {self.describe(place)}"
        return f"{self.label}{where}: {text}"

    def whole(
        self, value: object, place: Place, what: str, low: int, high: int, advice: str = ""
    ) -> int:
        """Read a whole number, which may be written 3, 3.0, 3,0 or "3". `advice` is for 3.5."""
        if isinstance(value, str) and len(value) < 19 and value.isascii() and value.isdigit():
            value = int(value)
        number = value if type(value) is int else self.decimal(value, place, what)
        if number is None or (min(low, 0) <= number <= high and number != int(number)):
            advice = "" if number is None else advice
            raise self.error(place, f"{what} is {shown(value)}; it must be a whole number.{advice}")
        if not low <= number <= high:
            bound = f"it must be at least {low:,}" if number < low else f"the limit is {high:,}"
            raise self.error(place, f"{what} is {shown(value)}; {bound}.")
        return int(number)

    def real(self, value: object, place: Place, what: str) -> float:
        """Read a coordinate or a distance. A whole one is returned as an int."""
        number = self.decimal(value, place, what)
        if number is None:
            raise self.error(place, f"{what} is {shown(value)}; it must be a number.")
        if not -(10**15) <= number <= 10**15:
            raise self.error(place, f"{what} is {shown(value)}; the limit is 1e15 either way.")
        return int(number) if number == int(number) else float(number)

    def name(self, value: object, place: Place) -> str:
        """Read a cell name, which may be written as a whole number."""
        if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
            return str(self.whole(value, place, "a cell name without quotes", -(10**18), 10**18))
        if not isinstance(value, str) or not value.strip() or _SURROGATE.search(value):
            raise self.error(place, f"the cell name is {shown(value)}; it must be text.")
        if len(value) > MAX_NAME:
            raise self.error(
                place, f"the cell name {shown(value)} is past the limit of {MAX_NAME} characters."
            )
        return value

    def decimal(self, value: object, place: Place, what: str) -> Decimal | None:
        """The number exactly as written, or None if it is not one."""
        if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
            if isinstance(value, int):
                return Decimal(max(-(10**40), min(value, 10**40)))
            number = Decimal(str(value))
            return number if number.is_finite() else None
        if not isinstance(value, str) or not is_numeral(text := value.strip()):
            return None
        if TWO_READINGS.fullmatch(text):
            mark = text[-4]
            if mark not in self.decimal_marks:
                fraction = text.rstrip("0").rstrip(mark) if text[-1] == "0" else f"{text}0"
                raise self.error(
                    place,
                    f'{what} is "{text}", which is ambiguous: "{mark}" may mark decimals or '
                    f"thousands. Write {fraction} or {text.replace(mark, '')}.",
                )
        elif not NUMERAL.fullmatch(text) and (grouped := _GROUPED.fullmatch(text)):
            text = text.replace(grouped[1], "")
        return Decimal(text.replace(",", ".").replace("−", "-"))
