"""Small tables, for a terminal or a notebook."""

from collections.abc import Container, Iterable, Sequence
from html import escape

Table = tuple[str, list[str], list[list[str]]]
"""A title, a header and rows."""


def aligned(
    header: Sequence[str], rows: Iterable[Sequence[str]], left: Container[int] = (0,)
) -> str:
    """Columns set flush right, but for those in `left`."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            text.ljust(widths[i]) if i in left else text.rjust(widths[i])
            for i, text in enumerate(line)
        ).rstrip()
        for line in lines
    )


def as_html(paragraphs: Iterable[str], tables: Iterable[Table]) -> str:
    def row(tag: str, texts: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    parts = [f"<pre>{escape(paragraph)}</pre>" for paragraph in paragraphs]
    for title, header, rows in tables:
        body = row("th", header) + "".join(row("td", texts) for texts in rows)
        parts.append(f"<table><caption>{escape(title)}</caption>{body}</table>")
    return "".join(parts)
