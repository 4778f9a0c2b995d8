import re

import pytest

from capverify import theorems
from capverify.runtime.files import bundled_folder

FOLDER = bundled_folder("proofs") / "lattices"


def test_every_numbered_result_of_the_paper_has_a_claim():
    sections = {3: 7, 4: 12, 5: 2, 6: 9}
    numbered = {f"{section}.{n}" for section, last in sections.items() for n in range(1, last + 1)}
    names = (re.fullmatch(r"(?:theorem|lemma)-([\d.]+)", path.stem) for path in FOLDER.iterdir())
    assert {name[1] for name in names if name} == numbered


@pytest.mark.parametrize(
    ("name", "printed", "stronger"),
    [
        ("theorem-3.2", "3/4*(k + 1)^2", "2/3*(k + 1)^2"),
        ("theorem-4.11", "x <= 4/sqrt(43) then upper1", "x <= 4/sqrt(43) then upper1 - 1/100"),
        ("theorem-5.2", "(4*omega + 1)/3", "(4*omega - 1)/3"),
        ("theorem-6.4", 'ratio = "sqrt(3)"', 'ratio = "1"'),
    ],
)
def test_a_strengthened_claim_is_refuted(tmp_path, name, printed, stronger):
    text = (FOLDER / f"{name}.toml").read_text(encoding="utf-8")
    assert printed in text
    (tmp_path / "stronger.toml").write_text(text.replace(printed, stronger), encoding="utf-8")
    assert theorems(tmp_path / "stronger.toml", jobs=1).claims[0].verdict == "refuted"
