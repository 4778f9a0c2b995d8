"""The instances that ship with capverify."""

from pathlib import Path

from capverify.runtime.files import bundled_folder


def bundled_paths() -> dict[str, Path]:
    """Each bundled name, to its file."""
    paths = sorted(bundled_folder("instances").iterdir())
    return {path.stem: path for path in paths if path.suffix in (".toml", ".csv")}


def bundled_plans() -> dict[str, Path]:
    return {path.stem: path for path in sorted((bundled_folder("instances") / "plans").iterdir())}
