"""How large a file may be. docs/formats.md lists these."""

MAX_FILE_BYTES = 50_000_000
"""On any file, and on the unpacked content of a workbook."""
MAX_VALUES = 5_000_000
"""On the fields of a table, empty ones included, and the values of a TOML or JSON file."""
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
"""On a table of cells, pairs or reuse distances."""
MAX_TITLE_ROWS = 30
MAX_NESTING = 32
MAX_TOML_KEYS = 600_000
"""On table headers and keys outside inline tables, which cost the parser a kilobyte each."""
MAX_WORKBOOK_VALUES = 1_000_000
MAX_WORKBOOK_PARTS = 1_000
