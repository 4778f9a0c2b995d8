"""Writing models and proofs for outside tools."""

import os
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from capverify.constructions.first_plan import first_plan
from capverify.engines import smt_model
from capverify.errors import InputError
from capverify.formats.certificate import read_certificate
from capverify.formats.options import require_none
from capverify.formats.proofs import leaves
from capverify.formats.source import GivenPlan, Reading, Source, load
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.objectives import require_question, value_of
from capverify.model.scale import Given, Number
from capverify.runtime.clock import Clock
from capverify.runtime.files import PathLike, require_writable, write_atomically
from capverify.runtime.scratch import scratch_folder
from capverify.verification.api import check

_Written = tuple[str, int | None]
"""What a model means, and the bound that is built into it."""


@dataclass(frozen=True)
class Export:
    """The files written, what they say, and the bound on the objective that is built into them."""

    files: tuple[str, ...]
    meaning: str
    bound: Number | None
    unit: str | None = None

    def summary(self) -> str:
        return f"wrote {' and '.join(self.files)}\n  {self.meaning}"

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "files": list(self.files)}

    __str__ = summary


def export(
    source: Source,
    output: PathLike,
    *,
    bound: Given | None = None,
    unit_demand: bool = False,
    objective: Objective | None = None,
    from_plan: GivenPlan | None = None,
    **reading: Unpack[Reading],
) -> Export:
    """Write an instance's model as .cnf, .smt2, .lp or .mps, by the suffix of `output`.

    With `bound`, the model admits only plans whose objective is at most that. Given a certificate,
    write its formula and its refutation side by side as .cnf and .lrat.
    """
    target = Path(output)
    require_writable(target)
    if isinstance(source, str | os.PathLike) and _is_certificate(source):
        require_none(reading, source)
        if bound is not None or unit_demand or objective is not None or from_plan is not None:
            raise InputError(f"{source}: a certificate fixes its own bound, demands and objective.")
        return _refutation(source, target)
    write = _MODELS.get(target.suffix.lower())
    if write is None:
        raise InputError(f"{target}: the suffix of a model must be one of {', '.join(_MODELS)}.")
    instance, limit = load(source, unit_demand, objective, from_plan, **reading), None
    require_question(instance)
    if bound is not None:
        instance, limit = instance.limited(bound, "the bound")
    meaning, limit = write(instance, target, limit)
    if instance.unit:
        meaning += f". The model counts channels in steps of {instance.scale.amount(1)}"
    shown = None if limit is None else instance.shown(limit)
    return Export((str(target),), meaning, shown, instance.unit)


def _is_certificate(path: PathLike) -> bool:
    if Path(path).suffix.lower() == ".capcert":
        return True
    if not os.path.isfile(path):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return "certificate.json" in archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def _refutation(certificate: PathLike, target: Path) -> Export:
    if target.suffix.lower() not in (".cnf", ".lrat"):
        raise InputError(f"{target}: a certificate is exported as .cnf and .lrat. Name either.")
    cnf, lrat = (
        target if target.suffix.lower() == suffix else target.with_suffix(suffix)
        for suffix in (".cnf", ".lrat")
    )
    require_writable(cnf)
    require_writable(lrat)
    verdict = check(certificate)
    if not verdict.accepted:
        raise InputError(f"{certificate}: is rejected, so nothing is exported: {verdict.reason}.")
    refutations = [leaf for leaf in leaves(certificate) if leaf.proof["kind"] == "refutation"]
    if not refutations:
        raise InputError(
            f"{certificate}: holds no SAT refutation; its bound is by prices or needs no proof. "
            "`capverify solve --method sat` makes one."
        )
    files: list[Path] = []
    for leaf in refutations:
        files += [
            path if leaf.piece is None else path.with_stem(f"{path.stem}-{leaf.piece}")
            for path in (cnf, lrat)
        ]
        write_atomically(files[-2], _dimacs(*leaf.formula()))
        write_atomically(files[-1], "".join(leaf.lrat()))
    written = tuple(map(str, files))
    if refutations[0].piece is not None:
        return Export(written, "the refutations among the parts of the proof", None)
    if verdict.lower_bound is None:
        return Export(written, "a refutation of: some plan exists", None)
    instance = read_certificate(certificate).instance
    instance, bound = instance.limited(verdict.lower_bound, "the bound")
    meaning = f"a refutation of: {_question(instance, bound - 1)}"
    return Export(written, meaning, instance.shown(bound - 1), instance.unit)


def _question(instance: Instance, bound: int) -> str:
    if instance.goal.extent:
        return f"some plan has a {instance.goal.measure} of at most {instance.scale.amount(bound)}"
    return f"some plan has {instance.goal.measure} at most {bound}"


def _dimacs(variables: int, clauses: Iterable[list[int]]) -> str:
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {variables} {len(lines)}", *lines, ""])


def _quick_value(instance: Instance) -> int | None:
    plan = first_plan(instance)
    return None if plan is None else value_of(instance, plan)


def _cnf(instance: Instance, target: Path, bound: int | None) -> _Written:
    from capverify.engines.sat import formula

    if bound is None and (bound := _quick_value(instance)) is None:
        raise InputError(f"{instance.name}: a CNF asks whether a bound can be met. Give --bound.")
    write_atomically(target, _dimacs(*formula(instance, bound)))
    meaning = f"satisfiable if and only if {_question(instance, bound)}"
    return meaning, bound


def _smt(instance: Instance, target: Path, bound: int | None) -> _Written:
    if bound is None:
        meaning = f"its minimum is the least {instance.goal.measure}"
        goal = f"(minimize {smt_model.objective(instance)})"
        lines = ["(set-logic QF_LIA)", *smt_model.statements(instance), goal]
        lines += ["(check-sat)", "(get-objectives)"]
    else:
        meaning = f"satisfiable if and only if {_question(instance, bound)}"
        goal = f"(assert {smt_model.at_most(instance, bound)})"
        lines = [
            f"(set-logic {smt_model.logic(instance)})",
            *smt_model.statements(instance),
            goal,
            "(check-sat)",
        ]
    write_atomically(target, "\n".join([*lines, ""]))
    return meaning, bound


def _program(suffix: str, instance: Instance, target: Path, bound: int | None) -> _Written:
    from capverify.engines.ip_channels import ChannelProgram

    meaning = f"its minimum is the least {instance.goal.measure}"
    if bound is None:
        bound = _quick_value(instance)
    else:
        meaning += f"; it is infeasible if that exceeds {instance.shown(bound)}"
    program = ChannelProgram(instance, bound, Clock(None))
    program.model.setObjective(program.worth * program.objective)
    with scratch_folder() as folder:
        scratch = folder / f"model{suffix}"
        program.model.writeProblem(str(scratch), verbose=False)
        content = scratch.read_bytes()
    write_atomically(target, content)
    return meaning, bound


_MODELS: dict[str, Callable[[Instance, Path, int | None], _Written]] = {
    ".cnf": _cnf,
    ".smt2": _smt,
    ".lp": partial(_program, ".lp"),
    ".mps": partial(_program, ".mps"),
}
