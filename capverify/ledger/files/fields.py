"""The values of a claim file, each checked for its kind."""

from collections.abc import Iterator, Mapping
from typing import Any

from capverify.errors import InputError
from capverify.formats.documents import Document, Keys
from capverify.formats.names import suggestion
from capverify.formats.origin import shown
from capverify.ledger.language.formula import Formula, Statement
from capverify.ledger.language.parser import FormulaError, parse

TEXTS = ("source", "says", "note", "extraction", "cited", "beyond_tests")
KEYS = (
    *("version", "id", *TEXTS, "expected", "severity", "same_error_as", "rests_on", "network"),
    *("graph6", "experiment", "parameters", "definitions", "hypotheses", "statement", "point"),
    *("points", "proof", "near_misses", "range"),
)


class Fields:
    """`scope` holds the names that formulas may use. A near miss reports every fault `at` it."""

    def __init__(self, content: dict[str, Any], document: Document, at: Keys | None = None) -> None:
        self.content = content
        self.document = document
        self.at = at
        self.scope: dict[str, Formula] = {}

    def error(self, place: Keys | None, cause: str) -> InputError:
        return self.document.error(self.at or place, cause)

    def formula(
        self,
        text: object,
        place: Keys,
        condition: bool | None,
        scope: Mapping[str, Formula] | None = None,
    ) -> Formula:
        if not isinstance(text, str) and type(text) is not int:
            raise self.error(place, f"expected a formula in quotes, found {shown(text)}.")
        try:
            return parse(str(text), self.scope if scope is None else scope, condition)
        except FormulaError as error:
            raise self.error(place, f"in {shown(text)}: {error}") from None

    def conditions(self, key: str) -> list[Statement]:
        return [
            Statement(self.text(str(text), place), self.formula(text, place, True))
            for place, text in self.listed(key)
        ]

    def text(self, value: object, place: Keys) -> str:
        if not isinstance(value, str):
            raise self.error(place, f"expected text in quotes, found {shown(value)}.")
        return "".join(c if c.isprintable() else "?" for c in " ".join(value.split()))

    def choice(self, key: str, options: tuple[str, ...]) -> Any:
        if (value := self.content[key]) not in options:
            hint = suggestion(str(value), options) or f" Choose from {', '.join(options)}."
            raise self.error((key,), f"{shown(value)} is unknown.{hint}")
        return value

    def listed(self, key: str) -> Iterator[tuple[Keys, Any]]:
        """The entries of a list. One text may stand for a list of one."""
        value = self.content.get(key, [])
        if isinstance(value, str):
            return iter([((key,), value)])
        return self.document.items(value, (*(self.at or ()), key))

    def table(self, key: str) -> dict[str, Any]:
        value = self.content.get(key, {})
        if not isinstance(value, dict):
            raise self.error((key,), f"expected a table [{key}], found {shown(value)}.")
        return value
