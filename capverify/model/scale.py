"""Between the whole numbers of an instance and the decimals that its users read and write."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

from capverify.errors import InputError
from capverify.model.limits import MAX_DECIMALS

Number = int | float
"""In the user's unit. A float prints as the exact decimal that it stands for."""
Given = int | float | Decimal | Fraction


def exact(number: object) -> Fraction:
    """The number as it was written: the float 0.1 is one tenth."""
    if isinstance(number, Integral) and not isinstance(number, bool):
        return Fraction(int(number))
    if isinstance(number, Real | Decimal) and not isinstance(number, bool):
        if isinstance(number, Fraction):
            return number
        written = Decimal(str(number))
        if written.is_finite() and abs(written.adjusted()) < 100:
            return Fraction(written)
    raise InputError(f"{number!r:.40} is not a number.")


def decimals_of(numbers: Iterable[object]) -> int:
    """The fewest decimal places that hold all these numbers."""
    decimals = 0
    for number in numbers:
        if type(number) is int:
            continue
        value = exact(number)
        while 10**decimals % value.denominator:
            decimals += 1
            if decimals > MAX_DECIMALS:
                raise InputError(f"{number} has more than {MAX_DECIMALS} decimals. Round it.")
    return decimals


@dataclass(frozen=True)
class Scale:
    """A step is 10^-decimals of the unit. `names` gives channels, in steps, their names."""

    unit: str | None = None
    decimals: int = 0
    names: Mapping[int, str] = field(default_factory=dict)

    def steps(self, number: object) -> int:
        if type(number) is int and not self.decimals:
            return number
        value = exact(number) * 10**self.decimals
        if value.denominator != 1:
            step = f"a multiple of {self.amount(1)}" if self.unit else "a whole number"
            raise InputError(f"{number} is not {step}.")
        return int(value)

    def number(self, steps: int) -> Number:
        whole, rest = divmod(steps, 10**self.decimals)
        return float(Fraction(steps, 10**self.decimals)) if rest else int(whole)

    def digits(self, steps: int) -> str:
        whole, rest = divmod(abs(steps), 10**self.decimals)
        return f"{'-' * (steps < 0)}{whole}.{rest:0{self.decimals}}".rstrip("0").rstrip(".")

    def amount(self, steps: int) -> str:
        """A span or a separation, with the unit."""
        return self.digits(steps) + (f" {self.unit}" if self.unit else "")

    def explained(self, text: str) -> str:
        """A method's own words, whose channels and separations are in steps."""
        if not self.decimals or not any(map(str.isdigit, text)):
            return text
        return f"{text}; channels there count in steps of {self.amount(1)}"

    def channel(self, steps: int) -> str:
        """A channel with the unit, after its name if it has one."""
        name = self.names.get(steps)
        return self.amount(steps) if name is None else f"{name} ({self.amount(steps)})"
