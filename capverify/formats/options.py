"""The options that complete a file. Every function that takes an instance passes them on."""

from typing import TypedDict

from capverify.errors import InputError


class Reading(TypedDict, total=False):
    """Separations are in the instance's unit, unless they are text with their own: "350 kHz".

    threshold:    the signal level or rated interference from which a pair conflicts.
    separation:   what pairs need that a file links without a number. By default 1.
    distance_two: what two cells need that are not linked, but are both linked to a third.
    """

    threshold: float | None
    separation: float | str | None
    distance_two: float | str | None


_PURPOSES = {
    "threshold": "signal levels and rated interference, and there are none here",
    "separation": "pairs that are linked without a separation, and there are none here",
    "distance_two": "an instance",
}


def given(reading: Reading) -> dict[str, object]:
    if unknown := sorted(reading.keys() - _PURPOSES.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    return {option: value for option, value in reading.items() if value is not None}


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def unused(option: str, label: object) -> InputError:
    return InputError(f"{label}: {flag(option)} is for {_PURPOSES[option]}. Leave it out.")


def require_none(reading: Reading, label: object) -> None:
    """Refuse the options where no instance is read."""
    for option in given(reading):
        raise InputError(f"{label}: {flag(option)} completes an instance, and none is read here.")
