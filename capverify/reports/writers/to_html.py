"""A report as one HTML file that loads nothing and runs no script."""

from collections.abc import Sequence
from html import escape
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from capverify.figures.style import picture_bytes
from capverify.figures.words import printable
from capverify.reports.document import SIGNS, Block, Picture, Rendered


def render(blocks: Sequence[Block], folder: str) -> Rendered:
    return Rendered(_filled("page.html", blocks))


def fragment(blocks: Sequence[Block]) -> str:
    """The report for a notebook. Its style applies to nothing outside it."""
    return _filled("article.html", blocks)


def _filled(template: str, blocks: Sequence[Block]) -> str:
    environment = Environment(
        loader=PackageLoader("capverify.reports.writers"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
    )
    named = [(type(block).__name__, block) for block in blocks]
    return environment.get_template(template).render(blocks=named, svg=_svg, signs=SIGNS)


def _shown(value: Any) -> Any:
    return printable(value) if type(value) is str else value


def _svg(picture: Picture, number: int) -> Markup:
    """The drawing, with an unseen box over each hotspot whose title a browser shows on hover."""
    text = picture_bytes(picture.drawing.figure, "svg", salt=str(number)).decode()
    text = text[text.index("<svg") : text.rindex("</svg>")]
    # Inline, Matplotlib's rule for `*` would restyle the page, and its group ids would repeat.
    text = text.replace("*{stroke-linejoin", ".capverify svg *{stroke-linejoin", 1)
    text = text.replace('<g id="', f'<g id="picture{number}-')
    spots = "".join(
        f'<rect x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}">'
        f"<title>{escape(printable(tip))}</title></rect>\n"
        for (x, y, width, height), tip in picture.drawing.boxes()
    )
    return Markup(f'{text}<g class="spots">\n{spots}</g></svg>')
