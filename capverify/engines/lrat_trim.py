"""From CaDiCaL's binary LRAT to the text of just the lemmas that the refutation uses.

The file is read a block at a time, backwards to mark the lemmas and forwards to write them, so
memory follows the number of lemmas and not the size of the proof. In the binary form a record is
`a id literals 0 hints 0` or `d ids 0`, each number x a base-128 varint of 2|x| + (x < 0).
"""

import os
from collections.abc import Iterator

import numpy as np

from capverify.engines import lrat_trim_kernel
from capverify.runtime.compiled import Bytes

_BLOCK = 2**23


def trimmed(descriptor: int, originals: int) -> Iterator[bytes]:
    """The text of the proof in an open file, for a formula of `originals` clauses."""

    def block(start: int, size: int) -> Bytes:
        return np.frombuffer(bytearray(os.pread(descriptor, size, start)), np.uint8)

    blocks, start, empty = [], 0, 0
    records = np.empty(_BLOCK // 2, np.int64)
    while not empty:
        _, size, empty = lrat_trim_kernel.index(block(start, _BLOCK), records)
        if not size:
            raise ValueError("the solver's proof ends before the empty clause")
        blocks.append((start, size))
        start += size
    last_use = np.zeros(empty + 1, np.int64)
    last_use[empty] = empty
    for start, size in reversed(blocks):
        data = block(start, size)
        lrat_trim_kernel.mark(data, records[: lrat_trim_kernel.index(data, records)[0]], last_use)
    # Lemmas that are kept take consecutive numbers after the formula's.
    numbers = np.arange(empty + 1)
    numbers[originals + 1 :] = originals + np.cumsum(last_use[originals + 1 :] > 0)
    for start, size in blocks:
        data = block(start, size)
        text = np.empty(24 * size + 64, np.uint8)
        length = lrat_trim_kernel.write(
            data, records[: lrat_trim_kernel.index(data, records)[0]], last_use, numbers, text
        )
        yield text[:length].tobytes()
