import re

from capverify.runtime.files import bundled_folder

FOLDER = bundled_folder("proofs") / "lattices"


def test_every_numbered_result_of_the_paper_has_a_claim():
    sections = {3: 7, 4: 12, 5: 2, 6: 9}
    numbered = {f"{section}.{n}" for section, last in sections.items() for n in range(1, last + 1)}
    names = (re.fullmatch(r"(?:theorem|lemma)-([\d.]+)", path.stem) for path in FOLDER.iterdir())
    assert {name[1] for name in names if name} == numbered
