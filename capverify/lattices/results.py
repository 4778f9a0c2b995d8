"""What the methods of `capverify.lattice(...)` return about tilings."""

from dataclasses import asdict, dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, Literal

from capverify.errors import InputError
from capverify.model.plan import Plan, Violation
from capverify.runtime.files import PathLike, write_atomically
from capverify.tilings.constraints import Constraints
from capverify.tilings.estimates import Estimates
from capverify.tilings.form import vector_text
from capverify.tilings.roots import root_text
from capverify.tilings.tiling import Clash, Tiling
from capverify.tilings.tiling_file import (
    constraints_document,
    rows_of,
    tiling_document,
    write_tiling,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CONVENTION = "channels = highest label - lowest + 1; the span of other commands is one less"
_SHOWN_LABELS = 200
_SHOWN_VIOLATIONS = 10

Rows = list[tuple[str, str]]


class Result:
    """A headline, then one named line for each reason."""

    def _headline(self) -> str:
        raise NotImplementedError

    def _rows(self) -> Rows:
        raise NotImplementedError

    def summary(self) -> str:
        rows = self._rows()
        width = max((len(name) for name, _ in rows), default=0)
        return "\n".join([self._headline(), *(f"  {n:{width}}  {text}" for n, text in rows)])

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<{self._headline()}>"

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self.summary())}</pre>"


def _counted(channels: int) -> str:
    return f"{channels} channel{'s' * (channels != 1)} (span {channels - 1})"


@dataclass(frozen=True, repr=False)
class Labelling(Result):
    """A periodic labelling, built or read, and the verifier's word on it.

    least_strict: no strict tiling has fewer channels than this, by the search's or a theorem's
                  word; if a period was asked for, no strict tiling with that period.
    """

    _tiling: Tiling
    _constraints: Constraints
    method: str | None = None
    least_strict: int | None = None
    _clash: Clash | None = None
    _fixed_period: bool = False

    @property
    def status(self) -> Literal["least", "feasible", "invalid"]:
        if self._clash:
            return "invalid"
        return "least" if self.channels <= (self.least_strict or 0) else "feasible"

    @property
    def channels(self) -> int:
        return self._tiling.channels

    @property
    def span(self) -> int:
        return self.channels - 1

    def label(self, p: int, q: int, offset: int = 0) -> int:
        """The label of the site p·a + q·b, shifted by the offset of that number."""
        if not 0 <= offset < len(self._tiling.sites.offsets):
            raise InputError(f"the lattice has no offset number {offset}.")
        return self._tiling.label((offset, (p, q)))

    def save(self, path: PathLike) -> None:
        write_tiling(path, self._tiling, self._constraints)

    def figure(self) -> "Figure":
        """The labelled cells and the co-channel lattice."""
        from capverify.lattices.pictures import tiling_figure

        return tiling_figure(self._tiling, self._headline())

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "channels": self.channels,
            "span": self.span,
            "convention": CONVENTION,
            "method": self.method,
            "least_strict": self.least_strict,
            "strict": self._tiling.strict,
            "violation": self._clash and str(self._clash),
            "tiling": tiling_document(self._tiling, self._constraints),
        }

    def _headline(self) -> str:
        return f"{self._constraints}: {'invalid' if self._clash else _counted(self.channels)}"

    def _rows(self) -> Rows:
        tiling, form = self._tiling, self._tiling.sites.form
        m, n = form.minimal_basis(tiling.period.basis)
        kind = ("strict" if tiling.strict else "not strict") + f", from {self.method}" * bool(
            self.method
        )
        rows = [
            ("tiling", str(self._clash or f"feasible on the whole lattice; {kind}")),
            (
                "period",
                f"{vector_text(m)} and {vector_text(n)}: {len(tiling.labels)} site(s), "
                f"repeating at distance {root_text(form.norm(m))}",
            ),
        ]
        if self.least_strict is not None:
            which = "strict tiling" + " with this period" * self._fixed_period
            fewer = "" if self.least_strict == self.channels else f" than {self.least_strict}"
            rows.append(("least", f"no {which} has fewer channels{fewer} (not certified)"))
        if len(tiling.labels) <= _SHOWN_LABELS:
            digits = len(str(max(tiling.labels)))
            for i, row in enumerate(rows_of(tiling)):
                rows.append(("" if i else "labels", " ".join(f"{n:{digits}}" for n in row)))
        return [*rows, ("counting", CONVENTION)]


@dataclass(frozen=True, repr=False)
class LatticeBounds(Result):
    """How many channels the whole lattice needs, over all labellings.

    lower_bound:  what the checker accepted for a patch of `patch` sites.
    solver_bound: more than that, by a SAT solver's word, for a vector that rises somewhere.
    theorems:     the bounds that rest on the paper, by their source.
    """

    tiling: Labelling
    lower_bound: int
    patch: int
    certificate: bytes | None
    solver_bound: int | None
    theorems: dict[str, int] = field(default_factory=dict)
    _estimates: Estimates | None = None
    _proved_for: Constraints | None = None

    @property
    def upper_bound(self) -> int:
        return self.tiling.channels

    @property
    def status(self) -> Literal["optimal", "tight", "undecided"]:
        """`tight`: the tiling meets a bound that the checker has not seen."""
        if self.certificate and self.lower_bound == self.upper_bound:
            return "optimal"
        return "tight" if self._best_bound == self.upper_bound else "undecided"

    @property
    def _best_bound(self) -> int:
        return max(self.lower_bound, self.solver_bound or 0, *self.theorems.values())

    @property
    def _patch_distances(self) -> list[str]:
        return list(map(root_text, self._proved_for.squares)) if self._proved_for else []

    def save(self, path: PathLike) -> None:
        """Write the patch's certificate."""
        if self.certificate is None:
            raise InputError("there is no certificate, because no patch was examined.")
        write_atomically(path, self.certificate)

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "convention": CONVENTION,
            **constraints_document(self.tiling._constraints),
            "lower_bound": self.lower_bound,
            "upper_bound": self.upper_bound,
            "tiling": tiling_document(self.tiling._tiling, self.tiling._constraints),
            "patch": self.patch,
            "patch_distances": self._patch_distances,
            "solver_bound": self.solver_bound,
            "theorems": self.theorems,
            "estimates": self._estimates
            and {k: list(v) for k, v in asdict(self._estimates).items()},
        }

    def _headline(self) -> str:
        answer = {
            "optimal": f"optimal, {_counted(self.upper_bound)}",
            "tight": f"{_counted(self.upper_bound)}, tight but not certified",
            "undecided": f"undecided, {self._best_bound} to {self.upper_bound} channels",
        }
        return f"{self.tiling._constraints}: {answer[self.status]}"

    def _rows(self) -> Rows:
        tiling, text = self.tiling._tiling, f"{self.upper_bound}, feasible on the whole lattice"
        if not tiling.strict:
            text += f"; not strict, period {' and '.join(map(vector_text, tiling.period.basis))}"
        rows = [("tiling", text)]
        if self.certificate:
            lowered = ""
            if self._proved_for != self.tiling._constraints:
                lowered = f" with the distances lowered to ({', '.join(self._patch_distances)})"
            text = f"{self.lower_bound}, from a patch of {self.patch} site(s){lowered}, checked"
            rows.append(("lower bound", text))
        if self.solver_bound:
            rows.append(("solver", f"at least {self.solver_bound}, by the SAT solver's word"))
        rows += [(source, f"at least {value}") for source, value in self.theorems.items()]
        if self._estimates:
            ranges = (f"{k} {low} to {high}" for k, (low, high) in asdict(self._estimates).items())
            rows.append(("Theorem 3.4", f"for d0 alone: {', '.join(ranges)}"))
        return [*rows, ("counting", CONVENTION)]


@dataclass(frozen=True, repr=False)
class TiledNetwork(Result):
    """A tiling laid on a network. There is a plan only if it breaks none of the network's rules."""

    name: str
    plan: Plan | None
    span: int | None
    violations: tuple[Violation, ...]

    @property
    def status(self) -> Literal["feasible", "invalid"]:
        return "invalid" if self.plan is None else "feasible"

    def to_dict(self) -> dict[str, Any]:
        violations = [str(violation) for violation in self.violations]
        return {
            "status": self.status,
            "span": self.span,
            "plan": self.plan,
            "violations": violations,
        }

    def _headline(self) -> str:
        if self.plan is None:
            return f"{self.name}: the tiling does not meet this network's constraints"
        return f"{self.name}: valid plan, span {self.span} (highest channel - lowest)"

    def _rows(self) -> Rows:
        rows = [("violation", str(violation)) for violation in self.violations]
        for cell, own in (self.plan or {}).items():
            rows.append((cell, " ".join(map(str, own[:12])) + " ..." * (len(own) > 12)))
        shown = _SHOWN_VIOLATIONS if self.violations else 30
        return rows[:shown] + [("", "and more; --json lists them")] * (len(rows) > shown)
