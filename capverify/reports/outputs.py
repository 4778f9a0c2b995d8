"""Where a report goes and what date it bears, which are vetted before any long work."""

import os
import re
from datetime import UTC, date, datetime
from pathlib import Path

from capverify.errors import InputError
from capverify.runtime.files import PathLike, require_writable

WRITERS = {".html": "to_html", ".pdf": "to_pdf", ".tex": "to_latex", ".md": "to_markdown"}


def require_report(output: PathLike) -> None:
    suffix = Path(output).suffix.lower()
    if suffix not in WRITERS:
        known = ", ".join(WRITERS)
        raise InputError(f"{output}: to hold a report, the name must end in one of {known}.")
    require_writable(output)
    folder = picture_folder(Path(output))
    if suffix in (".tex", ".md") and folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, and the report's pictures need a folder there.")
    today()


def picture_folder(output: Path) -> Path:
    # LaTeX cannot name every file. Spelling characters out keeps two reports' folders apart.
    stem = re.sub(r"[^A-Za-z0-9_.-]", lambda found: f"-{ord(found[0]):x}-", output.stem)
    return output.with_name(f"{stem}-figures")


def today() -> date:
    """The local date, or that of SOURCE_DATE_EPOCH in UTC, so that a report can be repeated."""
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH")):
        return date.today()
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date()
    except (ValueError, OverflowError, OSError):
        raise InputError(
            f"SOURCE_DATE_EPOCH is {epoch!r:.40}. Set it to whole seconds since 1970, or unset it."
        ) from None
