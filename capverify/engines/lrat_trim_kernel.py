"""The loops over a block of binary LRAT. `lrat_trim` describes the format."""

from capverify.runtime.compiled import Bytes, Ints, kernel

_ADD, _DELETE, _SPACE, _MINUS, _NEWLINE, _ZERO = b"ad -\n0"


def _read(data: Bytes, at: int) -> tuple[int, int]:
    """The number at a position, and the position after it."""
    value = shift = 0
    while data[at] > 127:
        value |= (data[at] & 127) << shift
        shift += 7
        at += 1
    value |= data[at] << shift
    return -(value >> 1) if value & 1 else value >> 1, at + 1


def _put(text: Bytes, at: int, value: int) -> int:
    """Write a number and a space."""
    if value < 0:
        text[at] = _MINUS
        at += 1
    value, end = abs(value), at + 1
    rest = value
    while rest > 9:
        rest //= 10
        end += 1
    for i in range(end - 1, at - 1, -1):
        text[i] = _ZERO + value % 10
        value //= 10
    text[end] = _SPACE
    return end + 1


@kernel
def index(data: Bytes, records: Ints) -> tuple[int, int, int]:
    """List where the whole lemmas start.

    Return their count, the bytes in whole records, and the empty clause's id or 0.
    """
    count = start = 0
    while start < len(data):
        zeros, at = 2 if data[start] == _ADD else 1, start + 1
        while zeros and at < len(data):
            zeros -= data[at] == 0
            at += 1
        if zeros:
            break
        if data[start] == _ADD:
            records[count] = start
            count += 1
            number, body = _read(data, start + 1)
            if data[body] == 0:
                return count, at, number
        start = at
    return count, start, 0


@kernel
def mark(data: Bytes, records: Ints, last_use: Ints) -> None:
    """Note for each clause the last needed lemma that names it as a hint."""
    for i in range(len(records) - 1, -1, -1):
        number, at = _read(data, records[i] + 1)
        if last_use[number]:
            while data[at]:
                at += 1
            at += 1
            while data[at]:
                hint, at = _read(data, at)
                if not last_use[hint]:
                    last_use[hint] = number


@kernel
def write(data: Bytes, records: Ints, last_use: Ints, numbers: Ints, text: Bytes) -> int:
    """Write the needed lemmas, each followed by the deletion of what it is the last to use."""
    end = 0
    for i in range(len(records)):
        number, at = _read(data, records[i] + 1)
        if not last_use[number]:
            continue
        end = _put(text, end, numbers[number])
        value = 1
        while value:
            value, at = _read(data, at)
            end = _put(text, end, value)
        hints, value = at, 1
        while value:
            value, at = _read(data, at)
            end = _put(text, end, numbers[value])
        text[end - 1] = _NEWLINE
        line, deleted = end, False
        end = _put(text, end, numbers[number])
        text[end], text[end + 1] = _DELETE, _SPACE
        end += 2
        while data[hints]:
            value, hints = _read(data, hints)
            if last_use[value] == number and number < len(numbers) - 1:
                last_use[value], deleted = -1, True
                end = _put(text, end, numbers[value])
        text[end], text[end + 1] = _ZERO, _NEWLINE
        end = end + 2 if deleted else line
    return end
