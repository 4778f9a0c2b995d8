"""What a kernel is written with: the types of its arguments, and the mark on its entry points.

A kernel is a module named `*_kernel.py`, which the build compiles. `kernels/translation.py`
describes the part of Python that it may use.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from capverify.runtime.kernels.loading import compiled_function

# Contiguous arrays. A final 2 or 3 gives the number of dimensions.
Ints = NDArray[np.int64]
Ints2 = NDArray[np.int64]
Ints3 = NDArray[np.int64]
Int32s = NDArray[np.int32]
Int32s2 = NDArray[np.int32]
Int16s = NDArray[np.int16]
Int16s2 = NDArray[np.int16]
Bytes = NDArray[np.uint8]
Bytes2 = NDArray[np.uint8]
Floats = NDArray[np.float64]
Floats2 = NDArray[np.float64]

# Narrow variables, which let a loop over a narrow array use more lanes.
Int32 = int
Int16 = int

_F = TypeVar("_F", bound=Callable[..., Any])


def kernel(function: _F) -> _F:
    """Replace a function that Python calls by its compiled form."""
    return cast(_F, compiled_function(Path(function.__globals__["__file__"]), function.__name__))


def bit_count(word: int) -> int:
    """How many of 64 bits are set. A kernel does this in one instruction."""
    return (int(word) % 2**64).bit_count()


def lowest_bit(word: int) -> int:
    """The place of the lowest set bit of a word that is not 0."""
    return (int(word) & -int(word)).bit_length() - 1
