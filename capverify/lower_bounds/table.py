"""The table of bounds. A new bound is one function of a `Survey` and one line here."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from capverify.lower_bounds import growth, nested_cliques, paths, small_subgraphs
from capverify.lower_bounds.best_prices import price_bound
from capverify.lower_bounds.bound import Bound, Skipped
from capverify.lower_bounds.cellular import cellular, cellular_lp
from capverify.lower_bounds.cliques import clique_bound, level_zero_bound
from capverify.lower_bounds.odd_cycles import odd_cycle_bound
from capverify.lower_bounds.subnetworks import SEEDS, Evaluate, grown, refined, searched
from capverify.lower_bounds.survey import Survey
from capverify.model.instance import Instance

PRICES = "prices"

_Find = Callable[[Survey], Bound]


@dataclass(frozen=True)
class Method:
    """A bound and where it is published. A `regional` one searches `Survey.region` only."""

    find: _Find
    source: str
    regional: bool = True

    def __call__(self, instance: Instance) -> Bound:
        """The bound on an instance. Raises Skipped if it does not apply or is too costly."""
        return self.find(Survey(instance))


def _searching(evaluate: Evaluate, *guides: Evaluate) -> _Find:
    return lambda survey: searched(survey, evaluate, *guides)[0]


def _refining(evaluate: Evaluate, *guides: Evaluate, climb: bool = False) -> _Find:
    return lambda survey: refined(survey, evaluate, guides, climb)[0]


def _hamiltonian_path(survey: Survey) -> Bound:
    relaxed = refined(survey, paths.hamiltonian_path_lp, _PATH_GUIDES, True)[0]
    return refined(survey, paths.hamiltonian_path, _PATH_GUIDES, False, relaxed.cells)[0]


def _cellular(survey: Survey) -> Bound:
    seeds = [bound.cells for bound in searched(survey, cellular_lp, paths.two_matching_lp)[:SEEDS]]
    return refined(survey, cellular, (paths.two_matching_lp,), False, *seeds)[0]


def _growing(way: growth.Way) -> _Find:
    return lambda survey: grown(survey, paths.two_matching_lp, way)


_PATH_GUIDES = (paths.two_matching_lp, paths.spanning_tree)
_JN = "Janssen and Narayanan (2001), Theorem 2.1"
_DASH = "Dunkin, Allen, Smith and Hurley (1998),"
_JWF = "Janssen, Wentzell and Fitzpatrick (2003),"

BOUNDS: dict[str, Method] = {
    "cosite": Method(small_subgraphs.cosite_bound, f"{_JN} (1)", regional=False),
    "gamst-edge": Method(small_subgraphs.edge_bound, f"{_JN} (2)", regional=False),
    "gamst-triangle": Method(small_subgraphs.gamst_triangle_bound, f"{_JN} (3)", regional=False),
    "triangle": Method(small_subgraphs.triangle_bound, f"{_JN} (4)", regional=False),
    "odd-cycle": Method(odd_cycle_bound, f"{_JN} (5)"),
    "level-0-clique": Method(level_zero_bound, f"{_DASH} Theorem 1"),
    "clique": Method(clique_bound, f"{_DASH} Theorem 1"),
    "spanning-tree": Method(_searching(paths.spanning_tree), f"{_DASH} Theorem 3"),
    "grown-by-labels": Method(_growing(growth.by_labels), f"{_DASH} section 13.3, way 1"),
    "grown-by-conflicts": Method(_growing(growth.by_conflicts), f"{_DASH} section 13.3, way 2"),
    "grown-by-availability": Method(
        _growing(growth.by_availability), f"{_DASH} section 13.3, way 3"
    ),
    "two-matching-lp": Method(_searching(paths.two_matching_lp), f"{_DASH} section 14"),
    "two-matching": Method(
        _refining(paths.two_matching, paths.two_matching_lp), f"{_DASH} section 14"
    ),
    "hamiltonian-path-lp": Method(
        _refining(paths.hamiltonian_path_lp, *_PATH_GUIDES, climb=True), f"{_DASH} section 14"
    ),
    "hamiltonian-path": Method(_hamiltonian_path, f"{_DASH} Theorem 2"),
    "two-matching-fap": Method(
        _refining(paths.two_matching_fap, *_PATH_GUIDES, climb=True), f"{_DASH} section 14"
    ),
    "cellular-lp": Method(_searching(cellular_lp, paths.two_matching_lp), f"{_DASH} section 15"),
    "cellular": Method(_cellular, f"{_DASH} section 15"),
    "tile-theorem-4.1": Method(nested_cliques.theorem_4_1_bound, f"{_JWF} Theorem 4.1"),
    "tile-theorem-4.2": Method(nested_cliques.theorem_4_2_bound, f"{_JWF} Theorem 4.2"),
    "tile-cover-lp": Method(nested_cliques.tile_cover_lp_bound, f"{_JWF} section 4"),
    "tile-cover": Method(nested_cliques.tile_cover_bound, f"{_JWF} Theorem 5.1"),
    PRICES: Method(price_bound, "the prices of `capverify solve`", regional=False),
}


def evaluate(
    instance: Instance,
    names: Iterable[str] | None = None,
    seconds: float = 60,
    as_given: bool = False,
) -> Iterator[tuple[str, Bound | Skipped]]:
    """Each named bound, or why it was skipped. The bounds share their work and the time."""
    chosen = list(BOUNDS if names is None else names)
    end = time.monotonic() + seconds
    survey = Survey(instance, as_given, seconds)
    for done, name in enumerate(chosen):
        now = time.monotonic()
        if now > end and done:
            yield name, Skipped("the time limit was reached")
            continue
        # Most bounds need far less than an equal share, so each may take up to three.
        survey.deadline = now + (end - now) * 3 / (len(chosen) - done + 2)
        survey.cut_short = False
        try:
            bound = BOUNDS[name].find(survey)
        except Skipped as reason:
            yield name, Skipped("the time limit was reached") if survey.cut_short else reason
            continue
        if not BOUNDS[name].regional:
            survey.landmarks += bound.cells
        if survey.cut_short:
            bound = bound.noting("search cut short by the time limit")
        if BOUNDS[name].regional and len(survey.region) < len(survey.active):
            bound = bound.noting(f"searched the busiest {len(survey.region):,} cells")
        yield name, bound
