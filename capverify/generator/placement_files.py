"""The .prm, .trn and .rec files of Dunkin, Allen, Smith and Hurley (1998), sections 7 and 8."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path, PureWindowsPath

import numpy as np

from capverify.errors import InputError
from capverify.formats.origin import Origin, shown
from capverify.formats.text import numbered_lines, read_text
from capverify.generator.placement import Extent, Placement, Receiver, Transmitter
from capverify.generator.region import MAX_SEED, MAX_SIDE, MAX_TOWNS, Region, Town
from capverify.model.limits import MAX_CELLS

_KEYS = ("x_reg", "y_reg", "background", "seed", "num_towns")
_EXTENT = "xmin xmax ymin ymax"
_TRANSMITTER_COLUMNS = "x y trans_num"
_RECEIVER_COLUMNS = "x y rec_num serving_trans_num"
_MAX_NUMBER = 10**9
_REMARK = re.compile(r"([^:]{1,60}):(.*)")


class GeneratorFile(Origin):
    """Rows of fields, and the remarks `% name : value` among the comments."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.path = path
        self.text = read_text(path)
        self.decimal_marks = ".,"
        self.remarks: dict[str, tuple[int, str]] = {}
        for line, text in numbered_lines(self.text):
            if (text := text.strip()).startswith("%") and (found := _REMARK.match(text, 1)):
                self.remarks[" ".join(found[1].lower().split())] = line, found[2].strip()

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        for line, text in numbered_lines(self.text):
            if fields := text.partition("%")[0].split(maxsplit=8):
                yield line, fields

    def records(self, columns: str, most: int) -> Iterator[tuple[int, float, float, list[int]]]:
        """Rows of x, y and whole numbers, the first of which no other row has."""
        names, seen = columns.split(), dict[int, int]()
        for line, fields in self.rows():
            if len(fields) != len(names):
                raise self.error(line, f"expected the {len(names)} values {columns}.")
            x, y = (self.real(fields[i], line, names[i]) for i in (0, 1))
            pairs = zip(fields[2:], names[2:], strict=True)
            numbers = [self.whole(text, line, name, 0, _MAX_NUMBER) for text, name in pairs]
            if (first := seen.setdefault(numbers[0], line)) != line:
                raise self.error(line, f"{names[2]} {numbers[0]} is also on line {first}.")
            if len(seen) > most:
                raise self.error(line, f"there are more rows than the limit of {most:,}.")
            yield line, x, y, numbers

    def companion(self, role: str, suffix: str) -> Path | None:
        """The file beside this one that has its name, or else that its comments name."""
        named = PureWindowsPath(self.remarks.get(f"{role} file", (0, ""))[1]).name
        names = [self.path.stem + suffix, self.path.stem + suffix.upper(), named[:200]]
        return next((p for name in names if (p := self.path.parent / name).is_file()), None)


def read_parameters(path: Path) -> Region:
    file = GeneratorFile(path)
    settings: dict[str, tuple[int, str]] = {}
    values: list[tuple[int, float]] = []
    for line, fields in file.rows():
        if not fields[0][0].isalpha() and "num_towns" in settings:
            values += [(line, file.real(text, line, "a town's value")) for text in fields]
            if len(values) > 6 * MAX_TOWNS:
                raise file.error(line, f"there are more towns than the limit of {MAX_TOWNS:,}.")
        elif (key := fields[0].lower()) not in _KEYS or len(fields) != 2:
            expected = f"expected one of {', '.join(_KEYS)}, and its value"
            raise file.error(line, f"{shown(' '.join(fields))}: {expected}.")
        elif settings.setdefault(key, (line, fields[1]))[0] != line:
            raise file.error(line, f"{key} is also on line {settings[key][0]}.")
    if missing := [key for key in _KEYS if key not in settings]:
        raise file.error(None, f"has no line for {', '.join(missing)}.")
    settings["perturbation"] = file.remarks.get("perturbation", (0, "1"))

    def whole(key: str, low: int, high: int) -> int:
        return file.whole(settings[key][1], settings[key][0], key, low, high)

    def share(key: str) -> float:
        line, text = settings[key]
        if not 0 <= (value := file.real(text, line, key)) <= 1:
            raise file.error(line, f"{key} is {text}; it must be from 0 to 1.")
        return value

    if len(values) != 6 * (count := whole("num_towns", 0, MAX_TOWNS)):
        raise file.error(
            settings["num_towns"][0],
            f"{count} town(s) need {6 * count} values, and {len(values)} follow. Each has x, y, "
            "x-length, y-length, height and cutoff.",
        )
    towns = []
    for i in range(0, len(values), 6):
        towns.append(Town(*(value for _, value in values[i : i + 6])))
        if fault := towns[-1].fault():
            raise file.error(values[i][0], f"{fault}.")
    return Region(
        whole("x_reg", 1, MAX_SIDE),
        whole("y_reg", 1, MAX_SIDE),
        tuple(towns),
        share("background"),
        share("perturbation"),
        whole("seed", 0, MAX_SEED),
    )


def read_transmitters(file: GeneratorFile) -> tuple[tuple[Transmitter, ...], Extent]:
    """Without a comment that gives it, the extent is the least box around the transmitters."""
    records = file.records(_TRANSMITTER_COLUMNS, MAX_CELLS)
    transmitters = tuple(Transmitter(x, y, number) for _, x, y, (number,) in records)
    if _EXTENT in file.remarks:
        line, text = file.remarks[_EXTENT]
        ends = [file.real(field, line, "an end of the region") for field in text.split(maxsplit=4)]
        if len(ends) != 4 or ends[0] >= ends[1] or ends[2] >= ends[3]:
            raise file.error(line, f"expected {_EXTENT}, each minimum below its maximum.")
        return transmitters, Extent(*ends)
    if not transmitters:
        raise file.error(None, "holds no transmitter. Each row needs x y trans_num.")
    xs, ys, _ = zip(*transmitters, strict=True)
    return transmitters, Extent(min(xs), max(*xs, min(xs) + 1), min(ys), max(*ys, min(ys) + 1))


def read_receivers(file: GeneratorFile, transmitters: Collection[int]) -> tuple[Receiver, ...]:
    receivers = []
    for line, x, y, (number, serving) in file.records(_RECEIVER_COLUMNS, 3 * MAX_CELLS):
        if serving not in transmitters:
            raise file.error(line, f"there is no transmitter {serving} in the .trn file.")
        receivers.append(Receiver(x, y, number, serving))
    return tuple(receivers)


def _decimal(number: float, places: int) -> str:
    """With the paper's decimal places, and more where they are needed to lose nothing."""
    if 0 < abs(number) < 1e-12:
        return repr(float(number))
    return np.format_float_positional(float(number), min_digits=places).rstrip(".")


def _comments(title: str, remarks: dict[str, str]) -> list[str]:
    if not all(value.isprintable() for value in remarks.values()):
        raise InputError("the name of the output must be printable, since the files hold it.")
    return [f"% {title}", *(f"% {name} : {value}" for name, value in remarks.items())]


def parameters_text(region: Region, stem: str) -> str:
    """The paper's format has no perturbation, so one other than its own goes in a comment."""
    remarks = {"transmitter file": f"{stem}.trn", "receiver file": f"{stem}.rec"}
    if region.perturbation != 1:
        remarks["perturbation"] = _decimal(region.perturbation, 0)
    background = _decimal(region.background, 4)
    values = (region.width, region.height, background, region.seed, len(region.towns))
    lines = _comments("benchmark.m parameter file", remarks)
    lines += [f"{key} {value}" for key, value in zip(_KEYS, values, strict=True)]
    for town in region.towns:
        lines += [_decimal(value, 0 if i < 4 else 4) for i, value in enumerate(town)]
    return "\n".join(lines) + "\n"


def transmitters_text(placement: Placement, stem: str) -> str:
    remarks = {"parameter file": f"{stem}.prm"} if placement.region else {}
    remarks["receiver file"] = f"{stem}.rec"
    head = _comments("transmitter coordinates", _ends(placement.extent) | remarks)
    return _coordinates(head, _TRANSMITTER_COLUMNS, placement.transmitters)


def receivers_text(placement: Placement, stem: str) -> str:
    remarks = {"transmitter file": f"{stem}.trn"}
    remarks |= {"parameter file": f"{stem}.prm"} if placement.region else {}
    head = _comments("receiver coordinates", _ends(placement.extent) | remarks)
    return _coordinates(head, _RECEIVER_COLUMNS, placement.receivers)


def _ends(extent: Extent) -> dict[str, str]:
    return {_EXTENT: " ".join(_decimal(end, 0) for end in extent)}


def _coordinates(head: list[str], columns: str, rows: Collection[Transmitter | Receiver]) -> str:
    lines = [*head, f"% format: {columns}"]
    for x, y, *numbers in rows:
        fields = [f"{_decimal(x, 2):>10}", f"{_decimal(y, 2):>10}", *(f"{n:>6}" for n in numbers)]
        lines.append(" ".join(fields))
    return "\n".join(lines) + "\n"
