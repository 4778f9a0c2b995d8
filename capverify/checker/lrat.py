"""LRAT refutations by unit propagation, checked as a stream (Lemma 9 of docs/certificates.md)."""

from collections.abc import Iterable
from typing import IO

from capverify.checker.fields import Rejected, Unreadable, at_most

MAX_LINE_BYTES = 2**23
MAX_LIVE_SIZE = 80_000_000
"""On the literals held at one time. A clause counts as 20 more, for the memory around it."""
MAX_WORK_PER_BYTE = 200


def check_refutation(variables: int, formula: Iterable[list[int]], proof: IO[bytes]) -> None:
    """Return only if the proof derives the empty clause from the formula."""
    # One object per literal, shared by all clauses; a negative index counts from the end.
    shared = [*range(variables + 1), *range(-variables, 0)].__getitem__
    # Keyed by text, whose hash a forger cannot steer, and which spares parsing each hint.
    clauses = {b"%d" % i: tuple(map(shared, clause)) for i, clause in enumerate(formula, 1)}
    last = len(clauses)
    live = credit = sum(map(len, clauses.values())) + 20 * last
    for line_number, line in enumerate(iter(lambda: proof.readline(MAX_LINE_BYTES), b""), 1):
        place = f"proof.lrat, line {line_number}"
        words = line.split()
        try:
            if not line.endswith(b"\n") or words.pop() != b"0":
                raise Unreadable(f"{place}: cut short, or longer than {MAX_LINE_BYTES:,} bytes")
            if words[1] == b"d":
                live -= sum(len(clauses.pop(word)) + 20 for word in words[2:])
                continue
            end = words.index(b"0", 1)
            number, *lemma = map(int, words[:end])
            if b"%d " * end % (number, *lemma) != b" ".join(words[:end]) + b" ":
                raise ValueError  # int() also reads +5, 05 and 1_0
            hints = list(map(clauses.__getitem__, words[end + 1 :]))
        except (ValueError, IndexError):
            raise Unreadable(f"{place}: not a line of LRAT") from None
        except KeyError as error:
            name = error.args[0].decode(errors="replace")
            raise Rejected(f"{place}: there is no clause {name!r:.40}") from None
        if not last < number < 2**60 or not all(0 < abs(literal) <= variables for literal in lemma):
            raise Rejected(f"{place}: the clause number or a literal is out of range")
        credit += MAX_WORK_PER_BYTE * len(line) - sum(map(len, hints))
        if credit < 0:
            raise Unreadable(f"{place}: too large: over {MAX_WORK_PER_BYTE} literals used per byte")
        if not _propagates_to_conflict(lemma, hints):
            raise Rejected(f"{place}: the clause does not follow from its hints")
        if not lemma:
            return
        last = number
        clauses[b"%d" % number] = tuple(map(shared, lemma))
        live += len(lemma) + 20
        at_most(live, MAX_LIVE_SIZE, "literals held at one time")
    raise Rejected("proof.lrat ends before the empty clause")


def _propagates_to_conflict(lemma: list[int], hints: list[tuple[int, ...]]) -> bool:
    """With the lemma false, each hint must force one literal until a hint is wholly false."""
    false = set(lemma)
    for clause in hints:
        forced = 0
        for literal in clause:
            if literal not in false:
                if forced:
                    return False
                forced = literal
        if not forced:
            return True
        false.add(-forced)
    return False
