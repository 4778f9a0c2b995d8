"""Titles, remarks and unknown columns: what may be passed over, and what may be a constraint."""

import re
from collections.abc import Sequence

from capverify.formats.drafting.quantities import HERTZ, UNIT, unit_named
from capverify.formats.names import suggestion
from capverify.formats.origin import Place, is_numeral, shown
from capverify.formats.tables.headings import letters_of, meaning, plan_family, unit_of
from capverify.formats.tables.sheets import BLANKS, Grid, Row

_CHANNEL = r"(?:channels?|chans?|chs?|e?arfcns?|frequenc(?:y|ies)|freqs?|carriers?|bcch|tch)"
_TOPIC = (
    rf"(?:{_CHANNEL}|bands?|spectrum|separations?|sep|spacings?|co-?site|co-?cell|guard|raster|"
    r"step ?size|duplex|threshold|demands?|trxs?|all pairs|tuning|range|gap|offset|tv|dtv|dvb-?t?)"
)
_RESTRICTION = (
    r"(?:block(?:ed|s)|forbid\w*|barred|banned|exclu\w+|prohibit\w*|avoid\w*|reserved|allow\w*|"
    r"disallowed|permitted|(?:un)?available|(?:un)?usable|only|except|presets?|fixed|locked|apart|"
    r"keep|kept|stays?|never|skip|out of use|not? (?:be )?used?|don.t use|occupied|taken|"
    r"at least|at most|no (?:more|less|higher|lower) than|must|cannot|can.t|needs?|requires?)"
)
_ORDER = r"(?:only|must|avoid\w*|never|except|not? (?:be )?used?|don.t use|keep|stays?|apart)"
_HARMLESS = re.compile(
    "|".join(
        (
            r"\b[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}\b|\b[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{2,4}\b",
            r"\b[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?\b",
            r"\b(?:[0-9]{1,2}(?:[-–][0-9]{1,2})?(?:st|nd|rd|th)? )?"
            r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
            r"(?:[a-z]{0,4}(?:ry|ch|il|st|er)|[ety])?\b(?:\.? (?:19|20)[0-9]{2}\b)?",
            rf"\b(?:19[89]|20[0-4])[0-9](?:[-/](?:20)?[0-9]{{2}})?\b(?![-–.,][0-9]| ?{UNIT})",
            r"\b(?:gsm|dcs|pcs|umts|lte|cost)[- ]?[0-9]{3,4}(?:/[0-9]{3,4})?(?: ?mhz)?|802\.11\w*",
            r"(?<![-–0-9.,])(?:(?:2[.,]4|5[.,]8|[56]) ?ghz|(?:850|900|1800|1900) ?mhz)(?! ?[-–])",
            r"\b(?:v|ver|version|rev|revision|draft|issue|table|figure|fig|page|sheet|week|phase|"
            r"day|round|heat|race|plan|hall|room|floor|level|stage|cluster|area|zone|region|"
            r"problem|example|instance|case|scenario|section|step|wi-?fi|ref|no|"
            r"(?:cell|site|floor|room|hall|page)s)\.? ?[0-9]+(?:[-.–][0-9]+)?\b",
            r"\b[0-9]+[- ](?:cell|site|sector|node|station|mic|microphone|pilot|ap|access point|"
            r"link|transmitter|town|room|floor|row|column)s?\b|\b[0-9]+ ?[x×] ?[0-9]+\b",
        )
    )
)
_FILLER = r"(?:[\s:=(\[.,#>≥≤<]|\b(?:is|are|of|from|to|be|no|numbers?|min|max|minimum|maximum)\b)*"
_CONSTRAINT = re.compile(
    "|".join(
        (
            rf"[0-9] ?{UNIT}\b",
            rf"\b{_TOPIC}{_FILLER}[-−]?[0-9]",
            rf"(?<![a-z])[0-9]+[- ]{_TOPIC}\b",
            rf"\b{_TOPIC}\b.*[0-9] ?(?:[-–]|\.\.|to) ?[0-9]|[0-9](?:[-–]|\.\.)[0-9].*\b{_TOPIC}\b",
            rf"\b{_RESTRICTION}\b.*\b[a-z]?[0-9]|\b[a-z]?[0-9].*\b{_RESTRICTION}\b",
            rf"\b{_ORDER}\b.*\b{_CHANNEL}\b|\b{_CHANNEL}\b.*\b{_ORDER}\b",
            r"\b(?:must|may|can|should|do) ?not (?:share|use|overlap)|\bintermod|\bimd?3?\b ?free",
            rf"\b(?:same|different|share an?) {_CHANNEL}\b|\buses? [0-9]",
            r"\b(?:max|min|maximum|minimum|highest|lowest|limit)\.?[ :=]+[0-9]+$",
            r"(?:^|: )[0-9]+(?:[,;] ?| )[0-9]+$|(?<![\w.])[0-9]+(?:(?:[,;] ?| )[0-9]+){2}\b",
        )
    )
)
_RANGE = re.compile(
    r"(?<![-–\w.])([1-9][0-9]{0,9}|0) ?(?:[-–]|\.\.|to) ?([1-9][0-9]{0,9})(?![-–\w])"
)
_UNIT_PHRASE = re.compile(
    rf"(?:\b(?P<gaps>separations?|spacings?|distances|matrix)|\b(?P<channels>{_CHANNEL}|bands?))?"
    rf"(?: (?:are|is|given|all))*\s*(?:\bin |[(\[]|^)(?P<unit>{UNIT})\b[)\]]?"
)
_CONSTRAINT_COLUMNS = ("cosite", "allowed", "blocked", "presets", "demand", "separation", "exact")
_RESTRICTING_COLUMN = re.compile("allow|blocked|forbid|preset|cosite|duplex")
_NUMBERS_COLUMN = re.compile(rf"\b(?:{_TOPIC}|{_RESTRICTION}|bandwidth|hopping|step|mal|f [0-9])\b")
_NAMES_COLUMN = re.compile(r"\b(?:neighbou?rs?|interfer\w+|conflicts?|avoid|hears|intermod\w*)\b")
_RANGES = ("low", "high", "step", "same_site", "all_pairs")
_RULE_VALUES = ("exact", "exactly", "duplex", "=", ">", "<", "blocked", "forbidden")
_CODES_COLUMN = re.compile(r"\b(?:tel|(?:tele)?phone|id|code|serial|address|date|time|floors?)\b")
_DEMAND_COLUMN = re.compile(r"\b(?:trxs?|demands?|qty|quantity|count)\b")
_HOW = (
    'Give it as a setting, such as "band,1..40", "blocked,2 3" or "all pairs,2", or in a table. '
    'If it binds nothing, put "# " before it.'
)


def may_bind(text: str) -> bool:
    """Whether a remark speaks of a band, of channels, or of another rule that a plan must keep."""
    plain = " ".join(text.lower().split())
    if plain.startswith("# "):
        return False
    pieces = (plain[start : start + 400] for start in range(0, len(plain), 300))
    return any(
        _CONSTRAINT.search(rest) or any(int(a) < int(b) for a, b in _RANGE.findall(rest))
        for rest in (_HARMLESS.sub(" ~ ", piece) for piece in pieces)
    )


def _words(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=[0-9])|_", " ", heading[:200])
    return spaced.lower()


def units_stated(text: str) -> list[tuple[str, str]]:
    """What phrases such as "separations in kHz" say: "channels" or "gaps", and the unit."""
    stated = []
    for found in _UNIT_PHRASE.finditer(text[:2000].lower()):
        roles = [role for role in ("channels", "gaps") if found[role]] or ["channels", "gaps"]
        stated += [(role, unit_named(found["unit"])) for role in roles]
    return stated


def require_harmless(grid: Grid, text: str, place: Place, context: str = "") -> None:
    """`context` is the name of the sheet, if that holds nothing but remarks."""
    bare = _UNIT_PHRASE.sub(" ", text[:2000].lower()) + text[2000:]
    unit = re.search(rf"(?<![0-9])(?<![0-9] )\b{UNIT}\b", bare) and not bare.startswith("# ")
    if (
        unit
        or may_bind(bare)
        or (context and not bare.startswith("#") and may_bind(f"{context}: {bare}"))
    ):
        raise grid.error(place, f"{shown(text)} may be a constraint, and is not understood. {_HOW}")


def pass_over_columns(
    grid: Grid, header: Row, rows: Sequence[Row], columns: Sequence[int], has_demand: bool = True
) -> None:
    """Say which columns go unread, but refuse one whose heading or content may be a constraint."""
    for j in columns:
        heading = header.fields[j]
        if heading.startswith("# "):
            continue
        letters, words = letters_of(heading[:60]), _words(heading)
        places = {row.fields[j]: row.at(j) for row in reversed(rows) if row.get(j) not in BLANKS}
        hint = suggestion(letters, _CONSTRAINT_COLUMNS, cutoff=0.8)
        numbers = any(re.search("[0-9]", text) for text in places)
        counts = _DEMAND_COLUMN.search(words)
        topic = not has_demand if counts else _NUMBERS_COLUMN.search(words)
        if (
            hint
            or may_bind(heading)
            or meaning(heading) in (*_CONSTRAINT_COLUMNS, "cocell", "priority")
            or _RESTRICTING_COLUMN.search(letters)
            or (numbers and (topic or unit_of(heading) in HERTZ or meaning(heading) in _RANGES))
            or (numbers and letters in ("min", "max", "minimum", "maximum"))
            or any(text.lower() in _RULE_VALUES for text in places)
            or (places and _NAMES_COLUMN.search(words))
        ):
            advice = (
                hint
                if hint and letters not in _CONSTRAINT_COLUMNS
                else _column_advice(heading, [header.fields[k] for k in columns])
            )
            raise grid.error(
                header.at(j), f"this table cannot have a column {shown(heading)}.{advice}"
            )
        for text, place in () if _CODES_COLUMN.search(words) else places.items():
            if not is_numeral(text) and may_bind(text):
                raise grid.error(
                    place,
                    f"{shown(text)} may be a constraint, and its column is not read. Move it to a "
                    'column such as "allowed" or "blocked", or put "# " before the heading.',
                )
    if columns:
        report_unread(grid, header, columns)


def _column_advice(heading: str, unread: Sequence[str]) -> str:
    on_air = [
        text for text in unread if plan_family(text) in ("channel", "frequency") and text[0] != "#"
    ]
    if heading in on_air:
        return (
            ' Head it "allowed", "fixed" or "demand". For the plan on air, put "# " before '
            f"{'each of ' * bool(on_air[1:])}{', '.join(map(shown, on_air[:8]))}."
        )
    return ' Rename or move it, or if it binds nothing, put "# " before the heading.'


def report_unread(grid: Grid, header: Row, columns: Sequence[int]) -> None:
    names = [
        shown(header.fields[j]) if header.fields[j] else f"number {header.margin + j + 1}"
        for j in columns[:8]
    ]
    more = ", ..." if columns[8:] else ""
    grid.notice(header.at(), f"column(s) not read: {', '.join(names)}{more}.")
