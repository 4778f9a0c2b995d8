"""The words that head a column, a row or a table, and what each stands for."""

import re
from functools import lru_cache

from capverify.formats.drafting.draft import CELL_KEYS
from capverify.formats.drafting.quantities import COUNT, HERTZ, UNIT, unit_named
from capverify.formats.drafting.rules import products_in

_PARTS = {
    "CHANNEL": "(?:(?:rf|radio)?(?:channel|chan|ch|e?arfcn|frequency|frequencie|freq|carrier)s?)",
    "RADIOS": "(?:trxs?|trus?|transceivers?|radios|tchs?)",
    "GAP": "(?:(?:channel|frequency|freq|carrier)?(?:separations?|sep|spacings?))",
    "LEAST": "(?:min|minimum|required)?",
    "LIST": "(?:lists?|sets?|ranges?|pool|numbers|band)?",
    "THING": "(?:cell|site|sector|station|bts|ap|accesspoint|device|transmitter|node)",
}
_SPELLINGS = {
    "name": "cells? names? sites? THING(?:name|id|code) cellno station id basestation transmitter "
    "sector node vertex link label aps? accesspoints? devices? mics? microphones? pilots?",
    "demand": "demands? demandvector requirements? requirementvector required needs? needed trxs "
    "(?:CHANNEL|RADIOS)(?:needed|required|demand|count|qty|quantity|percell) RADIOSnum "
    "(?:(?:no|nr|nb|num|number|n)(?:of)?|required|needed|total)(?:CHANNEL|RADIOS)"
    "(?:needed|required)?",
    "cosite": "LEASTcosite(?:GAP|constraint)? csc",
    "cocell": "LEAST(?:co|intra|same|in)cell(?:GAP|constraint)?",
    "same_site": "LEAST(?:same|intra|one)site(?:GAP)? siteGAP "
    "GAP(?:on|in|within)(?:a|one|thesame)?site",
    "all_pairs": "LEAST(?:all|every)pairs?(?:GAP)? defaultGAP LEASTGAP(?:of|for|between)?allpairs",
    "distance_two": "(?:GAPat)?distance(?:two|2)(?:GAP)?",
    "allowed": "(?:allowed|available|permitted|usable|licensed|candidate)(?:CHANNEL)?LIST "
    "supportedCHANNELLIST CHANNEL(?:allowed|available|permitted|supported) tuningrange",
    "blocked": "(?:blocked|forbidden|barred|banned|excluded|prohibited|unavailable|disallowed|"
    "notallowed|(?:avoid|exclude)(?=CHANNEL))(?:CHANNEL)?LIST "
    "CHANNEL(?:blocked|forbidden|excluded|toavoid) "
    "exclusions outofuse",
    "presets": "(?:presets?|fixed|locked|frozen|pinned|preassigned)(?:CHANNEL)? onair",
    "band": "(?:frequency|freq)?band spectrum CHANNEL(?:list|range|pool|set)",
    "low": "(?:min|minimum|lowest|start|first|lower)CHANNEL CHANNEL(?:min|from|start|low) fmin",
    "high": "(?:max|maximum|highest|stop|end|last|upper)CHANNEL "
    "CHANNEL(?:max|to|stop|end|high) fmax",
    "step": "(?:tuning|CHANNEL)?(?:step|stepsize|raster)",
    "priority": "priority prio importance",
    "x": "x easting xcoordinate",
    "y": "y northing ycoordinate",
    "q": "q",
    "r": "r",
    "longitude": "longitude lon long lng",
    "latitude": "latitude lat",
    "from": "from source first cellfrom cell[a1i] site[a1] node1 victim "
    "(?:from|source|serving|victim)THING(?:name|id)?",
    "to": "to target second cellto cell[b2j] site[b2] node2 neighbou?r interferer "
    "(?:to|target|neighbou?r|neighbou?ring|adjacent|interfering|heard)THING(?:name|id)?",
    "separation": "LEAST(?:neighbou?r)?GAP",
    "exact": "exact exactdistance duplex duplexdistance duplexspacing",
    "distance": "distances? reusedistances? reuse closerthan below",
    "squared": "squareddistance squaredreusedistance",
    "matrix": "(?:separation|compatibility|constraint|interference)?matrix",
    "level": "(?:signal(?:strengths?|levels?)?|levels?|interference)(?:matrix)? "
    "[a-z]{0,12}(?:rssi|rsrp|rxlev)[a-z]{0,12}",
    "loss": "(?:path|coupling)loss isolation attenuation ci cir sir sinr snr",
    "threshold": "(?:signal|rssi|interference)?threshold",
    "intermodulation": "(?:intermodulation|intermod|imd|im3)(?:GAP|products?)? products",
    "setting": "settings? parameter key",
    "value": "value",
    "objective": "objective",
    "geometry": "geometry",
    "unit": "(?:frequency)?units?",
    "channel_name": "channel(?:name|label)",
    "channel": "channels? ch chan assignedchannels? arfcns? bcch tch (?:channel|ch)(?:no|number)",
    "frequency": "(?:assigned|cent(?:re|er))?(?:frequency|frequencies|freq) f carriers? colou?r",
    "trx": "trx transceivers radios",
}
"""Patterns for a heading's letters. The first meaning that fits counts."""
_MEANINGS = re.compile(
    re.sub(
        "|".join(_PARTS),
        lambda part: _PARTS[part[0]],
        "|".join(f"(?P<{word}>{'|'.join(own.split())})" for word, own in _SPELLINGS.items()),
    )
)
_WITH_FREQUENCY_UNIT = {
    "": "frequency",
    "range": "band",
    **dict.fromkeys(("min", "from", "start", "low", "lowest", "lower"), "low"),
    **dict.fromkeys(("max", "to", "stop", "end", "high", "highest", "upper"), "high"),
}
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]:?$|[ _](km|m|mi|deg|dbm?)$|^(dbm)$")
_FREQUENCY_UNIT = re.compile(rf"(?:\bin )?(?:(?<![a-z])({UNIT})(?![a-z])|([kmg]hz)$)")
_NO_UNIT = re.compile(
    r"(?:in |per )?(?:optional|required|min\.?|minimum|at least|list|ranges?|count|number|no\.?|"
    r"#|n|-|pcs|qty|trxs?|cell|int|integer|text|name|id|if any|e\.g\..*|)"
)
_METRES = {
    **dict.fromkeys(("m", "metres", "meters"), 1.0),
    **dict.fromkeys(("km", "kilometres", "kilometers"), 1000.0),
    **dict.fromkeys(("mi", "miles"), 1609.344),
}
_ON_AIR = re.compile("(?i)^(?:# )?(?:(?:current|present|existing)[ _])?")
_TOTAL = re.compile(r"(?:grand ?|sub-?)?totals?|sum|σ|∑")
_RULE = re.compile(
    r"guard ?band|avoid|exclude|reserved|occupied|in use|(?:blocked|forbidden|allowed) \w+|"
    rf".* (?:{_PARTS['CHANNEL']}|{_PARTS['GAP']}|raster|threshold)"
)

LIKE_NAMES = ("band", "unit", "step", "spectrum")
"""Settings that cells are often called after. Within a table, the shape of the row decides."""
CELL_ATTRIBUTES = (*(key for key in CELL_KEYS if key != "site"), "cocell")
FIRST_SETTINGS = ("objective", "geometry", "cosite", "allowed", "blocked")
"""The settings that no cell has ever been named after."""
SETTINGS = (
    *("unit", "step", *FIRST_SETTINGS, "cocell", "band", "all_pairs", "same_site"),
    *("distance_two", "threshold", "separation", "intermodulation"),
)
"""In the order in which they are read."""
CHANNELS = ("allowed", "band", "low", "high", "frequency", "channel", "presets", "blocked")
"""What holds channels. Of those that have a unit, the first gives the network its own."""
GAPS = (
    *("separation", "matrix", "all_pairs", "cosite", "cocell", "same_site", "distance_two"),
    *("exact", "intermodulation", "step"),
)
PLAN_FAMILIES = ("channel", "frequency", "channel_name", "trx")
"""Of several, the first is the plan. For a network in a unit, frequencies come first."""


class Name(str):
    """A text that its place shows to be a cell's name, whatever else it spells."""


def letters_of(heading: str) -> str:
    """A heading without its case, unit, spaces and punctuation."""
    bare = _FREQUENCY_UNIT.sub("", _UNIT.sub("", heading.lower().strip()))
    return re.sub(r"[\W_]+", "", re.sub(r"^#(?: of)?(?= ?[a-z])|(?<=[a-z])s ?#$", _counted, bare))


def _counted(sign: re.Match[str]) -> str:
    return "count" if sign.start() else "no"


@lru_cache(maxsize=4096, typed=True)
def meaning(heading: str) -> str:
    """What a heading stands for, or "" if it is unknown, a `Name` or after an apostrophe."""
    if len(heading) > 60 or heading[:1] == "'" or heading.isdigit() or isinstance(heading, Name):
        return ""
    if re.match("[-−–<≤+]? ?[0-9]", heading):
        return "intermodulation" if products_in(without_unit(heading)) else ""
    letters, unit = letters_of(heading), unit_of(heading)
    if heading.startswith("# ") and not re.fullmatch("no(?:trxs?|channels|carriers)", letters):
        return ""  # set aside on purpose
    if unit in HERTZ and letters in _WITH_FREQUENCY_UNIT:
        return _WITH_FREQUENCY_UNIT[letters]
    if found := _MEANINGS.fullmatch(letters):
        return found.lastgroup or ""
    if unit == "dbm" and not re.search("power|eirp|erp|tx|sensitivity", letters):
        return "level"
    return "intermodulation" if letters != "both" and products_in(without_unit(heading)) else ""


def without_unit(heading: str) -> str:
    return _FREQUENCY_UNIT.sub("", _UNIT.sub("", heading.lower())).strip(" :")


def unit_of(heading: str) -> str:
    """One of HERTZ, COUNT, "" or, in lower case, whatever else stands where a unit would."""
    text = heading.lower().strip()
    hertz = _FREQUENCY_UNIT.search(text)
    if hertz and not re.search(r"[0-9] ?$", text[: hertz.start()]):
        return unit_named(hertz[1] or hertz[2])
    found = _UNIT.search(text)
    unit = (found[1] or found[2] or found[3] or "").strip() if found else ""
    if "arfcn" in text or unit_named(unit.removeprefix("in ")) == COUNT:
        return COUNT
    return "" if _NO_UNIT.fullmatch(unit) else unit


def is_unit(text: str) -> bool:
    """Whether a field under a heading could be that heading's unit."""
    word = text.lower().removeprefix("in ")
    known = (*_METRES, "deg", "degrees", "°", "dbm", "db", "%", "erl", "erlang")
    return bool(unit_named(word) or word in known or _NO_UNIT.fullmatch(word))


def metres_in(unit: str) -> float | None:
    return _METRES.get(unit)


def is_site(heading: str) -> bool:
    return bool(re.fullmatch("(?:sites?|bts)(?:name|id|code)?", letters_of(heading)))


def is_total(text: str, *, loosely: bool = False) -> bool:
    """With `loosely`, other words may stand beside it, as in "Total TRX"."""
    words = text[:60].lower().rstrip(":. ")
    return any(map(_TOTAL.fullmatch, [words, *(words.split() if loosely else ())]))


def is_reserved(name: str) -> bool:
    """Whether a row that starts with this word is taken for something other than a cell."""
    if name.lower() in LIKE_NAMES:
        return False
    label = re.split("(?<=.)[:=]", name, maxsplit=1)[0].strip()
    keyword = meaning(label) in (*CELL_ATTRIBUTES, *SETTINGS) or is_list_of_channels(label)
    return keyword or is_total(name, loosely=True) or names_a_rule(name)


def names_a_rule(label: str) -> bool:
    """Whether the label of a number, such as "Guard band", is that of some constraint."""
    return unit_of(label) in HERTZ or bool(_RULE.fullmatch(label[:200].lower()))


def is_list_of_channels(heading: str) -> bool:
    return meaning(heading) in ("channel", "frequency") and letters_of(heading)[-1:] in ("s", "n")


def plan_family(heading: str) -> str:
    """What a plan's heading, such as "Channel 2", "f3" or "Current channel", stands for."""
    if not meaning(heading):  # a column that is set aside in a network may hold its plan
        heading = _ON_AIR.sub("", heading)
    word = meaning(heading) or meaning(re.sub(r"[0-9]+(?= ?(?:[(\[]|$))", "", heading[:60]))
    return word if word in PLAN_FAMILIES else ""


def is_on_air(heading: str) -> bool:
    """Whether a column of channels is set aside, or is called the current one."""
    return (
        not meaning(heading) and _ON_AIR.sub("", heading) != heading and bool(plan_family(heading))
    )
