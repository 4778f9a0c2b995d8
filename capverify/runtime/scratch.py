"""The temporary folder, and saying so when it is full."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from capverify.errors import InputError

_TRIAL_BYTES = 2**14


def require_scratch_space() -> None:
    """Refuse a full temporary folder. Solvers that write there lose their output in silence."""
    try:
        with tempfile.TemporaryFile() as trial:
            trial.write(bytes(_TRIAL_BYTES))
    except OSError as error:
        raise _refusal(error) from None


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder. Leaving the block without an error shows that no write was cut short."""
    require_scratch_space()
    with tempfile.TemporaryDirectory(prefix="capverify-") as folder:
        try:
            yield Path(folder)
        except Exception:
            require_scratch_space()
            raise
        require_scratch_space()


def _refusal(error: OSError) -> InputError:
    folder = tempfile.tempdir or os.environ.get("TMPDIR", "/tmp")
    return InputError(
        f"the temporary folder {folder} is full or cannot be written: {error.strerror}. "
        "Make room there, or set TMPDIR to another folder."
    )
