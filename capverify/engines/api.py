"""Writing models and proofs for outside tools."""

import os
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

from capverify.constructions.first_plan import first_plan
from capverify.engines import smt_model
from capverify.errors import InputError
from capverify.formats.proofs import leaves
from capverify.formats.source import Source, load
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.limits import MAX_CHANNEL
from capverify.model.objectives import value_of
from capverify.runtime.clock import Clock
from capverify.runtime.files import PathLike, require_writable, write_atomically
from capverify.runtime.scratch import scratch_folder
from capverify.verification.api import check


@dataclass(frozen=True)
class Export:
    """The files written, what they say, and the bound on the objective that is built into them."""

    files: tuple[str, ...]
    meaning: str
    bound: int | None

    def summary(self) -> str:
        return f"wrote {' and '.join(self.files)}\n  {self.meaning}"

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "files": list(self.files)}

    __str__ = summary


def export(
    source: Source,
    output: PathLike,
    *,
    bound: int | None = None,
    unit_demand: bool = False,
    objective: Objective | None = None,
) -> Export:
    """Write an instance's model as .cnf, .smt2, .lp or .mps, by the suffix of `output`.

    With `bound`, the model admits only plans whose objective is at most that. Given a certificate,
    write its formula and its refutation side by side as .cnf and .lrat.
    """
    target = Path(output)
    require_writable(target)
    if not isinstance(source, Instance) and _is_certificate(source):
        if bound is not None or unit_demand or objective is not None:
            raise InputError(f"{source}: a certificate fixes its own bound, demands and objective.")
        return _refutation(source, target)
    write = _MODELS.get(target.suffix.lower())
    if write is None:
        raise InputError(f"{target}: the suffix of a model must be one of {', '.join(_MODELS)}.")
    if bound is not None and (type(bound) is not int or not 0 <= bound <= MAX_CHANNEL):
        raise InputError(f"the bound must be a whole number from 0, not {bound!r}.")
    return write(load(source, unit_demand, objective), target, bound)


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
    refutation = next(leaves(certificate), None)
    if (
        refutation is None
        or refutation.piece is not None
        or refutation.proof["kind"] != "refutation"
    ):
        raise InputError(
            f"{certificate}: holds no SAT refutation; its bound is by prices or needs no proof. "
            "`capverify solve --method sat` makes one."
        )
    write_atomically(cnf, _dimacs(*refutation.formula()))
    write_atomically(lrat, "".join(refutation.lrat()))
    if verdict.lower_bound is None:
        return Export((str(cnf), str(lrat)), "a refutation of: some plan exists", None)
    bound = int(verdict.lower_bound) - 1
    meaning = f"a refutation of: {_question(verdict.objective, bound)}"
    return Export((str(cnf), str(lrat)), meaning, bound)


def _measure(objective: str | None) -> str:
    return "highest channel" if objective == "highest" else "span"


def _question(objective: str | None, bound: int) -> str:
    return f"some plan has a {_measure(objective)} of at most {bound}"


def _dimacs(variables: int, clauses: Iterable[list[int]]) -> str:
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {variables} {len(lines)}", *lines, ""])


def _quick_value(instance: Instance) -> int | None:
    plan = first_plan(instance)
    return None if plan is None else value_of(instance, plan)


def _cnf(instance: Instance, target: Path, bound: int | None) -> Export:
    from capverify.engines.sat import formula

    if bound is None and (bound := _quick_value(instance)) is None:
        raise InputError(f"{instance.name}: a CNF asks whether a bound can be met. Give --bound.")
    write_atomically(target, _dimacs(*formula(instance, bound)))
    meaning = f"satisfiable if and only if {_question(instance.objective, bound)}"
    return Export((str(target),), meaning, bound)


def _smt(instance: Instance, target: Path, bound: int | None) -> Export:
    if bound is None:
        meaning = f"its minimum is the least {_measure(instance.objective)}"
        goal = f"(minimize (- high {smt_model.origin(instance)}))"
        lines = ["(set-logic QF_LIA)", *smt_model.statements(instance), goal]
        lines += ["(check-sat)", "(get-objectives)"]
    else:
        meaning = f"satisfiable if and only if {_question(instance.objective, bound)}"
        goal = f"(assert {smt_model.at_most(instance, bound)})"
        lines = ["(set-logic QF_IDL)", *smt_model.statements(instance), goal, "(check-sat)"]
    write_atomically(target, "\n".join([*lines, ""]))
    return Export((str(target),), meaning, bound)


def _program(suffix: str, instance: Instance, target: Path, bound: int | None) -> Export:
    from capverify.engines.ip_channels import ChannelProgram

    meaning = f"its minimum is the least {_measure(instance.objective)}"
    if bound is None:
        bound = _quick_value(instance)
    else:
        meaning += f"; it is infeasible if that exceeds {bound}"
    program = ChannelProgram(instance, bound, Clock(None))
    program.model.setObjective(program.band.unit * program.objective)
    with scratch_folder() as folder:
        scratch = folder / f"model{suffix}"
        program.model.writeProblem(str(scratch), verbose=False)
        content = scratch.read_bytes()
    write_atomically(target, content)
    return Export((str(target),), meaning, bound)


_MODELS: dict[str, Callable[[Instance, Path, int | None], Export]] = {
    ".cnf": _cnf,
    ".smt2": _smt,
    ".lp": partial(_program, ".lp"),
    ".mps": partial(_program, ".mps"),
}
