"""A price bound raised by a search is explained as such."""

from pathlib import Path

import capverify

SAMPLE = Path(__file__).parents[1] / "checker" / "samples" / "v1-search.capcert"


def test_the_search_is_stated_and_no_rate_is_promised(cli, tmp_path):
    assert cli("report", SAMPLE, "-o", tmp_path / "report.md").code == 0
    text = (tmp_path / "report.md").read_text()
    assert f"So the span is at least {capverify.check(SAMPLE).lower_bound}" in text
    assert "gives no rate per channel" in text
