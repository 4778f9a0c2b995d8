"""Reading and writing instances and plans. docs/formats.md describes every format."""

from capverify.formats.reading import read, read_plan
from capverify.formats.writing import (
    require_instance_format,
    require_plan_format,
    write_instance,
    write_plan,
)

__all__ = [
    "read",
    "read_plan",
    "require_instance_format",
    "require_plan_format",
    "write_instance",
    "write_plan",
]
