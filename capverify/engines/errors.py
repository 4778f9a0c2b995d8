"""How an engine declines an instance."""

from capverify.errors import InputError


class TooLarge(InputError):
    """The model would be too large to build, or cannot hold the instance. The message says why."""


def require_at_most(count: int, limit: int, engine: str, what: str) -> None:
    if count > limit:
        raise TooLarge(f"{engine} would need {count:,} {what}, and its limit is {limit:,}.")
