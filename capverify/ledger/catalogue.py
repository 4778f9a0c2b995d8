"""Finding the claims that ids, prefixes, files and folders stand for."""

import os
from collections.abc import Sequence
from pathlib import Path

from capverify.errors import InputError
from capverify.formats.names import suggestion
from capverify.ledger.claim import Claim
from capverify.ledger.claim_file import read_claim
from capverify.runtime.files import PathLike, bundled_folder


def bundled_claims() -> dict[str, Path]:
    """The papers' claims, by id."""
    return {default_id(path): path for path in bundled_folder("proofs").glob("*/*.toml")}


def default_id(path: Path) -> str:
    """The file's name without its endings, and for a paper's claim the paper before it."""
    name = path.name.removesuffix(".toml").removesuffix(".claim")
    folder = path.resolve().parent
    return f"{folder.name}/{name}" if folder.parent == bundled_folder("proofs").resolve() else name


def select(selectors: Sequence[PathLike]) -> list[Claim]:
    """The claims in the order of their ids; all bundled ones if nothing is selected."""
    bundled = bundled_claims()
    paths = {p.resolve(): p for each in selectors or [""] for p in _paths(each, bundled)}
    claims: dict[str, tuple[Claim, Path]] = {}
    for path in paths.values():
        claim = read_claim(path, default_id(path))
        if claim.id in claims:
            other = claims[claim.id][1]
            raise InputError(f'{path}: {other} also has the id "{claim.id}". Give one an `id`.')
        claims[claim.id] = claim, path
    for claim, path in claims.values():
        for name in claim.rests_on:
            if name not in claims and name not in bundled and not _beside(path, name):
                hint = suggestion(name, [*claims, *bundled])
                raise InputError(f'{path}: it rests on "{name}", which is no claim.{hint}')
    return [claims[name][0] for name in sorted(claims)]


def _beside(path: Path, name: str) -> bool:
    return any(default_id(other) == name for other in path.parent.glob("*.toml"))


def _paths(selector: PathLike, bundled: dict[str, Path]) -> list[Path]:
    if not isinstance(selector, str | os.PathLike):
        raise InputError(f"{selector!r:.60} is neither the start of an id nor a path.")
    if isinstance(selector, str) and any(name.startswith(selector) for name in bundled):
        return [path for name, path in bundled.items() if name.startswith(selector)]
    path = Path(selector)
    if os.path.isdir(path):
        marked = sorted(path.rglob("*.claim.toml"))
        if files := marked or sorted(path.rglob("*.toml")):
            return files
        raise InputError(f"{path}: this folder holds no .toml file.")
    if os.path.exists(path) or path.suffix == ".toml":
        return [path]
    papers = sorted({name.partition("/")[0] for name in bundled})
    hint = suggestion(str(selector), [*papers, *bundled]) or f" Ids start with {', '.join(papers)}."
    raise InputError(f"{selector}: no claim's id starts like this, and it is no file.{hint}")
