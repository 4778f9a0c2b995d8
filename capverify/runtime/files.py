"""Writing files safely, and finding the ones that ship with the package."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from capverify.errors import InputError

PathLike = str | os.PathLike[str]


def is_standard_output(path: PathLike | None) -> bool:
    return str(path) in ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")


def require_writable(path: PathLike) -> None:
    """Refuse an output path before any long work is spent on it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target}: is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise InputError(f"{target}: the folder {target.parent} does not exist.")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{target}: no permission to write there.")


def require_distinct(inputs: Iterable[object], *outputs: PathLike | None) -> None:
    """Refuse to write over a file that the same command reads or writes, under whatever name."""
    read = [path for path in inputs if isinstance(path, str | os.PathLike) and os.path.isfile(path)]
    written = set()
    for path in filter(None, outputs):
        if os.path.isfile(path) and any(os.path.samefile(path, source) for source in read):
            raise InputError(f"{path}: is also an input, and would be lost. Choose another name.")
        if os.path.realpath(path) in written:
            raise InputError(f"{path}: is given for two outputs. Choose another name for one.")
        written.add(os.path.realpath(path))


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Leave either the whole new file or the old one, however the process ends."""
    require_writable(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device: never replace
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        scratch = target.with_name(f".capverify-{os.urandom(6).hex()}.tmp")
        try:
            with scratch.open("xb") as stream:
                _copy_permissions(target, scratch)
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from error


def _copy_permissions(old: Path, new: Path) -> None:
    """Keep the group, owner and mode of a file that is overwritten, as far as we are allowed."""
    if old.exists():
        status = old.stat()
        with suppress(OSError, AttributeError):  # Windows has no chown
            os.chown(new, -1, status.st_gid)
            os.chown(new, status.st_uid, -1)
        with suppress(OSError):  # some file systems have no modes
            new.chmod(stat.S_IMODE(status.st_mode))


def bundled_folder(name: str) -> Path:
    """Locate `instances` or `proofs`: inside an installed wheel, or at the top of a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "_bundled" / name
    return installed if installed.is_dir() else package.parent / name
