import re
from pathlib import Path

import pytest

from capverify import read
from tests.formats.helpers import saved, with_notices

MANUAL = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```(toml|csv|text)\n(.*?)```", MANUAL, re.DOTALL)
DEMANDS = [(3, 1, 1), (1, 4, 1), (1, 1), (3, 2), (3, 2, 1), (1, 1), (3, 2, 1)]


@pytest.mark.parametrize(("example", "demands"), list(zip(EXAMPLES, DEMANDS, strict=True)))
def test_examples_read_without_notices(tmp_path, example, demands):
    suffix, text = example
    instance, notices = with_notices(read, saved(tmp_path, f"net.{suffix}", text))
    separation = instance.scale.number(instance.separations[0, 1])
    assert (instance.demands, separation, notices) == (demands, 2, [])
