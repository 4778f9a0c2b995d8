"""Measure how the readers take large and hostile files, each under a 1 GB memory cap.

Usage: python benchmarks/formats_limits.py [WORD...]   (only the cases whose names hold a word)
"""

import io
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

from openpyxl import Workbook

READER = """
import pathlib, resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
import capverify
try:
    answer = repr(capverify.read(sys.argv[1]))
except capverify.InputError as error:
    answer = "refused" + str(error).removeprefix(sys.argv[1])[:100]
peak = int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
print(f"{time.process_time():5.1f} s CPU {peak / 1024:4.0f} MB  {answer}")
"""


def workbook(rows: Iterable[bytes], after: bytes = b"") -> bytes:
    """A workbook whose sheet holds these rows, and then `after`."""
    part = "xl/worksheets/sheet1.xml"
    empty, packed = io.BytesIO(), io.BytesIO()
    Workbook().save(empty)
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in set(old.namelist()) - {part}:
            new.writestr(name, old.read(name))
        with new.open(part, "w") as stream:
            stream.write(
                b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
            )
            stream.write(b"<sheetData>")
            for row in rows:
                stream.write(row)
            stream.write(b"</sheetData>%s</worksheet>" % after)
    return packed.getvalue()


def ring(form: str, cells: int, reach: int) -> str:
    pairs = ((v + 1, (v + k) % cells + 1) for v in range(cells) for k in range(1, reach + 1))
    return "".join(form.format(*pair) for pair in pairs)


def matrix(size: int) -> list[list[str]]:
    rows = [[str(max(0, 3 - abs(i - j))) for j in range(size)] for i in range(size)]
    return [["7"] * size, *rows]


def sites(side: int) -> str:
    rows = "".join(f"s{v},{v % side}.5,{v // side},2,3\n" for v in range(side * side))
    return f"site,x,y,demand,cosite\n{rows}distance,separation\n1.5,1\n"


def scenario(cells: int, reach: int, site: str = "s{}") -> str:
    return (
        "FORMAT { TYPE SCENARIO; } GENERAL_INFORMATION { SPECTRUM (1, 99); CO_SITE_SEPARATION 2;"
        " DEFAULT_CO_CELL_SEPARATION 3; HANDOVER_SEPARATION 2 1 2 1; } CELLS {\n"
        + "".join(f"{v + 1} {{ {site.format(v // 3)}; 1; 2; }}\n" for v in range(cells))
        + "} CELL_RELATIONS {\n"
        + ring("{} {} {{ H 1; DA 0.25 0.01; }}\n", cells, reach)
        + "}"
    )


def survey(size: int) -> str:
    rows = ([f"p{i}", *(str(-50 - abs(i - j) % 45) for j in range(size))] for i in range(size))
    header = ["threshold,-52\ndBm", *(f"p{j}" for j in range(size))]
    return "\n".join(map(",".join, (header, *rows)))


def remarked(cells: int) -> str:
    rows = "".join(f"c{v},1,new channel filter at mast x{v}\n" for v in range(cells))
    return f"cell,demand,notes\n{rows}from,to,separation\n"


CASES: dict[str, Callable[[], str | bytes]] = {
    "5000-cells-50000-pairs.col": lambda: "p edge 5000 0\n" + ring("e {} {} 2\n", 5000, 10),
    "5000-cells-50000-pairs.csv": lambda: "from,to,separation\n" + ring("{},{},2\n", 5000, 10),
    "2000000-pairs.col": lambda: "p edge 200000 0\n" + ring("e {} {} 2\n", 200_000, 10),
    "1600000-pairs.csv": lambda: "from,to,separation\n" + ring("{},{},2\n", 160_000, 10),
    "200000-sites.csv": lambda: sites(447),
    "matrix-2000.txt": lambda: "\n".join(map(" ".join, matrix(2000))),
    "matrix-500.xlsx": lambda: workbook(
        b"<row>%s</row>" % "".join(f"<c><v>{x}</v></c>" for x in row).encode()
        for row in matrix(500)
    ),
    "200000-relations.scen": lambda: scenario(2000, 100),
    "survey-1000.csv": lambda: survey(1000),
    "200000-remarks.csv": lambda: remarked(200_000),
    "file-size.col": lambda: "c" * 60_000_000,
    "declared-cells.col": lambda: "p edge 99999999999 1\n",
    "range.toml": lambda: 'allowed = "0-999999999999"\ncells.A = 1\n',
    "nesting.json": lambda: "[" * 1_000_000,
    "dotted-key.toml": lambda: "a." * 1_000_000 + "a = 1",
    "tables.toml": lambda: "".join(f"[t{i}]\n" for i in range(3_000_000)),
    "empty-lists.json": lambda: "[" + "[]," * 15_000_000 + "[]]",
    "fields.csv": lambda: "1," * 20_000_000,
    "fields.txt": lambda: "11 " * 15_000_000,
    "lines.csv": lambda: "1\n" * 20_000_000,
    "one-spot.csv": lambda: "x,y\n" + "0,0\n" * 20_000 + "distance,separation\n1,1\n",
    "one-site.scen": lambda: scenario(20_000, 0, "s"),
    "fields.scen": lambda: "FORMAT {" + "a;" * 4_900_000,
    "complete.g6": lambda: "~@??" + "~" * 1_397_760,
    "all-pairs.csv": lambda: "all pairs,1\ncell\n" + "".join(f"c{v}\n" for v in range(100_000)),
    "prose.csv": lambda: ("band x " * 18_000 + "\n") * 390,
    "merged.xlsx": lambda: workbook(
        [b"<row><c><v>1</v></c><c><v>1</v></c></row>"] * 100_000,
        b'<mergeCells><mergeCell ref="B1:XFD100000"/></mergeCells>',
    ),
    "zip-bomb.xlsx": lambda: workbook([b" " * 1_000_000] * 1000),
    "many-cells.xlsx": lambda: workbook([b"<row>" + b"<c/>" * 3_500_000 + b"</row>"]),
    "far-cells.xlsx": lambda: workbook([b'<row><c r="XFD1"><v>1</v></c></row>'] * 100_000),
    "far-row.xlsx": lambda: workbook([b'<row r="999999999999"><c><v>1</v></c></row>']),
}


def measure(path: Path) -> str:
    command = [sys.executable, "-W", "ignore", "-c", READER, str(path)]
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    return f"{path.name:28} {run.stdout.rstrip() or 'crashed'}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, make in CASES.items():
            if not sys.argv[1:] or any(word in name for word in sys.argv[1:]):
                path, content = Path(folder, name), make()
                path.write_bytes(content.encode() if isinstance(content, str) else content)
                print(measure(path), flush=True)


if __name__ == "__main__":
    main()
