"""Finding the claims that ids, prefixes, files and folders stand for."""

import os
from collections.abc import Sequence
from pathlib import Path

from capverify.errors import InputError
from capverify.formats.names import suggestion
from capverify.ledger.claim import Claim
from capverify.ledger.files.claim_file import read_claim
from capverify.ledger.support import foundations
from capverify.ledger.tile_claims import COVER_THEOREM
from capverify.runtime.files import PathLike, bundled_folder

PAPERS = ("tiles", "approximation", "benchmarks", "lattices")


def bundled_claims() -> dict[str, Path]:
    """The papers' claims, by id."""
    return {
        default_id(p): p
        for paper in PAPERS
        for p in bundled_folder("proofs").glob(f"{paper}/*.toml")
    }


def default_id(path: Path) -> str:
    """The file's name without its endings, and for a paper's claim the paper before it."""
    name = path.name.removesuffix(".toml").removesuffix(".claim")
    folder = path.resolve().parent
    return f"{folder.name}/{name}" if folder.parent == bundled_folder("proofs").resolve() else name


def select(selectors: Sequence[PathLike]) -> list[Claim]:
    """The claims in the order of their ids; all bundled ones if nothing is selected."""
    bundled = bundled_claims()
    paths = {p.resolve(): p for each in selectors or [""] for p in _paths(each, bundled)}
    claims: dict[str, Claim] = {}
    for path in paths.values():
        claim = read_claim(path, default_id(path))
        if claim.id in claims:
            other = claims[claim.id].path
            raise InputError(f'{path}: {other} also has the id "{claim.id}". Give one an `id`.')
        claims[claim.id] = claim
    return [claims[name] for name in sorted(claims)]


def with_support(selected: Sequence[Claim]) -> dict[str, Claim]:
    """The claims by id, with all that they may rest on: selected, bundled or in the same folder."""
    claims, bundled = {claim.id: claim for claim in selected}, bundled_claims()

    def locate(name: str, claim: Claim, relation: str) -> Path:
        beside = {default_id(path): path for path in claim.path.parent.glob("*.toml")}
        if (path := bundled.get(name) or beside.get(name)) is None:
            hint = suggestion(name, [*claims, *bundled])
            raise InputError(f'{claim.path}: it {relation} "{name}", which is no claim.{hint}')
        return path

    queue = list(selected)
    for claim in queue:
        if claim.same_error_as is not None and claim.same_error_as not in claims:
            locate(claim.same_error_as, claim, "has the same error as")
        # A claim that expects another verdict may yet be proved from tile covers.
        for name in (*foundations(claim), *[COVER_THEOREM] * bool(claim.network)):
            if name not in claims:
                claims[name] = read_claim(locate(name, claim, "rests on"), name)
                queue.append(claims[name])
    return claims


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
