"""What capverify raises and warns with."""


class InputError(ValueError):
    """Bad input or usage. The message names the place, the cause and, if it can, the way out."""


class Notice(UserWarning):
    """Something the user should know that does not stop the work. The CLI prints it as a note."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve` or `certify`. `result` is what the call had established by then."""

    def __init__(self, result: object) -> None:
        super().__init__()
        self.result = result
