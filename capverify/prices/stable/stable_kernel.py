"""The searches for heavy stable sets. `sets` describes them."""

from capverify.runtime.compiled import Bytes, Bytes2, Ints, Ints2, kernel, lowest_bit

_NEVER = 1 << 62
_TENURE = 7


def _mixed(v: int) -> int:
    word = (v + 1) * 0x5851F42D4C957F2D
    return (word ^ word >> 29) * 0x2545F4914F6CDD1D


def _is_new(seen: Ints, key: int) -> bool:
    """Enter a key in a hash table that has room."""
    at = (key >> 16 & 0xFFFFFFFF) % len(seen)
    while seen[at] and seen[at] != key:
        at = (at + 1) % len(seen)
    new: bool = seen[at] != key
    seen[at] = key
    return new


def _spread(row: Bytes, gains: Ints, change: int) -> None:
    for u in range(len(gains)):
        gains[u] += change & -row[u]


@kernel
def wander(
    adjacent: Bytes2,
    prices: Ints,
    scratch: Ints2,
    seen: Ints,
    found: Bytes2,
    floor: int,
    walks: int,
    length: int,
    seed: int,
) -> int:
    """Fill `found` with different local optima that earn more than `floor`; return how many."""
    n, count, state = len(prices), 0, seed
    gains: Ints = scratch[0]
    rests: Ints = scratch[1]
    members: Ints = scratch[2]
    for _ in range(walks):
        size = earned = key = 0
        for v in range(n):
            gains[v], rests[v] = prices[v], 0
        for move in range(length):
            state = state * 6364136223846793005 + 1442695040888963407
            luck = state >> 20 & 0xFFFFFFFFFFF
            pivot = best = luck % n
            gain = -_NEVER if move else prices[best]
            for v in range(n if move else 0):
                if gains[v] >= gain and rests[v] <= move and (gains[v] > gain or v <= pivot):
                    best, gain = v, gains[v]
            if gain <= 0 and earned > floor and _is_new(seen, key | 1):
                for i in range(size):
                    found[count, members[i]] = 1
                count += 1
                if count == len(found):
                    return count
            if gain == -_NEVER:
                break
            kept = 0
            for i in range(size):
                v = members[i]
                if adjacent[best, v]:
                    _spread(adjacent[v], gains, prices[v])
                    rests[v] = move + 2 + (luck >> 20) % _TENURE
                    key ^= _mixed(v)
                else:
                    members[kept] = v
                    kept += 1
            _spread(adjacent[best], gains, -prices[best])
            members[kept], rests[best] = best, _NEVER
            size, earned, key = kept + 1, earned + gain, key ^ _mixed(best)
    return count


def _doubt(
    masks: Ints2, prices: Ints, candidates: Ints, room: int, doubtful: Ints, scratch: Ints2
) -> tuple[int, int]:
    """One task of Lemma 13. List the cells that are not safe; return their count and the work."""
    words, count, paid, visits = len(candidates), 0, 0, 1 + len(prices) // 50
    for v in range(len(prices)):
        scratch[0, v] = prices[v]
    for w in range(words):
        scratch[1, w] = candidates[w]
    for first in range(words):
        while scratch[1, first]:
            size, payment = 0, _NEVER
            for w in range(first, words):
                scratch[2, w] = scratch[1, w]
            for w in range(first, words):
                while scratch[2, w]:
                    v = 64 * w + lowest_bit(scratch[2, w])
                    scratch[3, size] = v
                    size, payment = size + 1, min(payment, scratch[0, v])
                    for later in range(w, words):
                        scratch[2, later] &= masks[v, later]
            paid += payment
            visits += size
            for i in range(size):
                v = scratch[3, i]
                scratch[0, v] -= payment
                if not scratch[0, v]:
                    scratch[1, v >> 6] ^= 1 << (v & 63)
                    if paid > room:
                        doubtful[count] = v
                        count += 1
    return count, visits


@kernel
def exhaust(
    masks: Ints2,
    prices: Ints,
    candidates: Ints2,
    doubtful: Ints2,
    scratch: Ints2,
    found: Bytes2,
    worths: Ints,
    budget: int,
) -> int:
    """Replace the least of `worths` by any set that earns more. Return the work, or pass `budget`.

    Row 0 of `candidates` holds the cells, and row d those that are left at depth d.
    """
    left: Ints = scratch[4]
    chosen: Ints = scratch[5]
    depth = earned = slot = 0
    left[0], visits = _doubt(masks, prices, candidates[0], worths[0], doubtful[0], scratch)
    while visits <= budget and (depth or left[0]):
        if not left[depth]:
            depth -= 1
            earned -= prices[chosen[depth]]
            continue
        left[depth] -= 1
        v = chosen[depth] = doubtful[depth, left[depth]]
        candidates[depth, v >> 6] ^= 1 << (v & 63)
        for w in range(masks.shape[1]):
            candidates[depth + 1, w] = candidates[depth, w] & ~masks[v, w]
        depth, earned = depth + 1, earned + prices[v]
        count, work = _doubt(
            masks, prices, candidates[depth], worths[slot] - earned, doubtful[depth], scratch
        )
        left[depth] = count
        visits += work
        if earned > worths[slot] and not count:
            worths[slot] = earned
            for v in range(len(prices)):
                found[slot, v] = 0
            for i in range(depth):
                found[slot, chosen[i]] = 1
            for i in range(len(worths)):
                slot = i if worths[i] < worths[slot] else slot
    return visits


@kernel
def complete(adjacent: Bytes2, sets: Bytes2, order: Ints, barred: Bytes) -> None:
    """Let each set take in, in this order, every cell that it has room for."""
    for s in range(len(sets)):
        barred[:] = 0
        for turn in range(2):
            for i in range(len(order)):
                v = order[i]
                if sets[s, v] != turn and barred[v] == 0:
                    sets[s, v] = 1
                    for u in range(len(barred)):
                        barred[u] |= adjacent[v, u]
