"""Each format, read back by a program that is not ours."""

import pytest
from markdown_it import MarkdownIt

import capverify
from capverify.errors import Notice
from capverify.reports.document import Paragraph, Table
from capverify.reports.writers.to_latex import render
from tests.reports.certificates import ODD_NAMES, Page, optimal, pdf_text, pdflatex

ODD = optimal(ODD_NAMES, name="<i>a_b$%#</i>")
SUM = "2·32 - 2 = 62"


def test_html_is_one_file_in_which_names_stay_text(tmp_path):
    capverify.report(ODD, tmp_path / "r.html")
    assert [path.name for path in tmp_path.iterdir()] == ["r.html"]
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert set(ODD_NAMES) <= set(page.cells)
    assert {"<i>a_b$%#</i>", "Cell <b>, channel 0", "Cell </svg>, channel 62"} <= set(page.tips)
    assert page.text.count("$x$") == page.text.count("#x")  # in the pictures too
    assert not {"b", "i", "script"} & set(page.tags)
    links = [value for name, value in page.attributes if name.endswith(("href", "src"))]
    assert all(link.startswith(("#", "data:")) for link in links)
    ids = [value for name, value in page.attributes if name == "id"]
    assert len(ids) == len(set(ids))


def test_markdown_names_stay_text_and_pictures_exist(tmp_path):
    result = capverify.report(ODD, tmp_path / "my report (1).md")
    text = result.files[0].read_text(encoding="utf-8")
    page = Page(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text))
    assert all(f" {name} 2 2 4 " in page.text for name in ODD_NAMES)
    assert SUM in page.text
    assert not {"b", "i", "a", "s"} & set(page.tags)
    pictures = [tmp_path / value for name, value in page.attributes if name == "src"]
    assert pictures == list(result.files[1:])
    assert [picture.read_bytes()[1:4] for picture in pictures] == [b"PNG"] * 2


def test_pdf_names_stay_text(tmp_path):
    capverify.report(ODD, tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    text = pdf_text(tmp_path / "r.pdf")
    assert [name for name in [*ODD_NAMES, SUM, "<i>a_b$%#</i>"] if name not in text] == []


@pytest.mark.parametrize("preamble", [None, "", r"\usepackage{graphicx}"])
def test_latex_compiles_alone_and_inside_a_paper(tmp_path, preamble):
    capverify.report(ODD, tmp_path / "r.tex")
    assert r"\documentclass" not in (tmp_path / "r.tex").read_text(encoding="utf-8")
    paper = (
        rf"\documentclass{{article}}{preamble}\begin{{document}}\input{{r}} After.\end{{document}}"
    )
    (tmp_path / "paper.tex").write_text(paper)
    text = pdflatex(tmp_path, "r.tex" if preamble is None else "paper.tex")
    assert ("After." in text) == (preamble is not None)
    table = "".join(text[text.index("Price") : text.index("Total")].split())
    plain = [name for name in ODD_NAMES if name.isascii() and "`" not in name]
    assert [name for name in plain if name not in table] == []
    assert "Zu\u0308rich" in table or "Zürich" in table
    assert "Overfull" not in (tmp_path / "out.log").read_text(errors="replace")


def test_latex_takes_any_character_and_any_length(tmp_path):
    codes = [*range(0x500), *range(0x1E00, 0x2300), 0x4E2D, 0x1F4E1, 0xD800, 0xFFFF]
    blocks = [Paragraph(" ".join(map(chr, codes[i : i + 50]))) for i in range(0, len(codes), 50)]
    blocks.append(Table(["Cell", "Demand"], [["x" * 200, "1"]] * 40, {0}))
    with pytest.warns(Notice, match="as code points"):
        (tmp_path / "r.tex").write_text(render(blocks, "").content, encoding="utf-8")
    assert "[U+4E2D]" in pdflatex(tmp_path, "r.tex")
    assert r"Overfull \vbox" not in (tmp_path / "out.log").read_text(errors="replace")


@pytest.mark.filterwarnings("ignore::capverify.errors.Notice")
@pytest.mark.parametrize("suffix", ["html", "pdf", "tex", "md"])
def test_unprintable_names_do_no_harm_and_output_repeats(tmp_path, suffix):
    certificate = optimal(["a\nb", "\0", "\u202eabc", "中文", "w" * 200, " "], name="x\ny")
    file = tmp_path / f"r.{suffix}"
    first, second = (
        [f.read_bytes() for f in capverify.report(certificate, file).files] for _ in "12"
    )
    assert first == second
    if suffix != "pdf":
        assert not {"\0", "\u202e"} & set(first[0].decode())
