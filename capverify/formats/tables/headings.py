"""The words that head the columns of a table, and what each stands for."""

import re
from functools import lru_cache

_SPELLINGS = {
    "name": "cell cells name names cellname cellid cellno site sites sitename siteid station id "
    "basestation transmitter sector node vertex link label",
    "demand": "demand demands demandvector requirement requirements requirementvector required "
    "need needs needed channelsneeded channelsrequired requiredchannels channeldemand "
    "numberofchannels numchannels channelcount trxs",
    "cosite": "cosite cositeseparation cositesep cositeconstraint csc",
    "allowed": "allowed allowedchannels allowedfrequencies available availablechannels",
    "blocked": "blocked blockedchannels blockedfrequencies forbidden forbiddenchannels",
    "presets": "preset presets presetchannel presetchannels fixed fixedchannels onair",
    "x": "x easting xcoordinate",
    "y": "y northing ycoordinate",
    "q": "q",
    "r": "r",
    "longitude": "longitude lon long lng",
    "latitude": "latitude lat",
    "from": "from source first fromcell cellfrom cella cell1 celli sitea site1 node1",
    "to": "to target second tocell cellto cellb cell2 cellj siteb site2 node2 neighbour neighbor "
    "interferer",
    "separation": "separation separations sep minseparation minimumseparation channelseparation "
    "requiredseparation minsep spacing",
    "exact": "exact exactdistance duplex duplexdistance duplexspacing",
    "distance": "distance distances reusedistance reusedistances reuse closerthan below",
    "squared": "squareddistance squaredreusedistance",
    "matrix": "matrix separationmatrix compatibilitymatrix constraintmatrix interferencematrix",
    "setting": "setting settings parameter key",
    "value": "value",
    "objective": "objective",
    "geometry": "geometry",
    "channel": "channel channels ch chan assignedchannel assignedchannels arfcn bcch tch",
    "frequency": "frequency frequencies freq f carrier carriers colour color",
    "trx": "trx",
}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$|[ _](km|m|mi|deg|khz|mhz)$")
_METRES = {
    **dict.fromkeys(("m", "metres", "meters"), 1.0),
    **dict.fromkeys(("km", "kilometres", "kilometers"), 1000.0),
    **dict.fromkeys(("mi", "miles"), 1609.344),
}

CELL_ATTRIBUTES = ("demand", "cosite", "allowed", "blocked", "presets")
SETTINGS = ("objective", "geometry", "cosite", "allowed", "blocked")
TOTALS = ("total", "totals", "sum")


def letters_of(heading: str) -> str:
    """A heading without its case, unit, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", _UNIT.sub("", heading.lower().strip()))


@lru_cache(maxsize=4096)
def meaning(heading: str) -> str:
    """What a heading stands for, or "" if it is unknown or marked as a name by an apostrophe."""
    if len(heading) > 60 or heading.startswith("'") or heading.isdigit():
        return ""
    return _MEANINGS.get(letters_of(heading), "")


def unit_of(heading: str) -> str:
    found = _UNIT.search(heading.lower())
    return (found[1] or found[2] or "").strip() if found else ""


def metres_in(unit: str) -> float | None:
    return _METRES.get(unit)


def is_reserved(name: str) -> bool:
    """Whether a row that starts with this word is taken for something other than a cell."""
    return meaning(name) in (*CELL_ATTRIBUTES, *SETTINGS) or name.lower() in TOTALS
