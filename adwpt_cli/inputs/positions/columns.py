"""Which column of a position file holds what."""

import re
from dataclasses import dataclass
from functools import lru_cache

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.quantities import METRES_PER_UNIT
from adwpt_cli.inputs.tables.headings import Choice, choice_of, named_roles, plain_heading

ROLES = ("id", "x", "y", "z", "lat", "lon", "rotation", "radius")
METRE_ROLES, DEGREE_ROLES = ("x", "y"), ("lon", "lat")
_WORDS = {
    "id": "id name label tag mac eui deveui serial code codigo uid uuid identifier nr no number address",
    "x": "x easting east eastings rechtswert",
    "y": "y northing north northings hochwert",
    "z": "z height hohe hoehe altura hauteur",
    "lat": "lat latitude latitud breitengrad",
    "lon": "lon lng long longitude longitud langengrad",
    "rotation": "rotation rot",
    "altitude": "altitude alt elevation elev ele altitud asl msl amsl",
}
_RANKED = {word: (role, rank) for role, words in _WORDS.items() for rank, word in enumerate(words.split())}
_NODE_WORDS = ("sensor", "node", "beacon", "device", "mote", "station", "point")
_FILLERS = (
    *_NODE_WORDS,
    *("pos", "position", "loc", "location", "coord", "coords", "coordinate", "coordinates", "coordenada"),
    *("koordinate", "center", "centre", "utm", "local", "gps", "geo", "geometry", "decimal", "dd", "wgs", "etrs"),
    *("nad", "mounting", "mount", "above", "ground", "floor", "agl", "angle", "network"),
)
_JOINED = re.compile(f"(?:{'|'.join(_FILLERS)})?({'|'.join(_RANKED)})(?:{'|'.join(_FILLERS)})?")
_ANGLE_UNITS = ("deg", "degree", "degrees", "°", "rad", "radians")


@dataclass(frozen=True)
class Heading:
    role: str | None
    unit: str | None
    rank: tuple[int, int] = (0, 0)
    """Lower is the better match."""


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """What a column's name says. `pos_x` and `X (ft)` are positions; `accel_x` is not."""
    plain = plain_heading(text)
    outside, _, inside = plain.partition("(")
    words, remarks = (re.findall(r"[^\W\d_]+|°", part) for part in (outside, inside))
    if re.search(r"\bsea\b|\ba?[ms]sl\b|\basl\b", plain.replace("_", " ")):
        return Heading("altitude", next((word for word in remarks + words if word in METRES_PER_UNIT), None))
    unit = None
    if len(words) > 1 and (words[-1] in METRES_PER_UNIT or words[-1] in _ANGLE_UNITS):
        unit = words.pop()
        words = words[:-1] if words[-1] == "in" and len(words) > 1 else words
    remarks = [word for word in remarks if word not in _FILLERS and word not in _RANKED]
    known = [word for word in remarks if word in METRES_PER_UNIT or word in _ANGLE_UNITS]
    unit = known[-1] if known else unit or " ".join(remarks) or None

    if "".join(words) == "chargingradius":
        return Heading("radius", unit)
    meant = [_JOINED.fullmatch(word) for word in words if word not in _FILLERS]
    if not meant:
        return Heading("id", unit, (len(_RANKED), 0)) if set(words) & set(_NODE_WORDS) else Heading(None, unit)
    roles = [_RANKED[found[1]] for found in meant if found]
    if len(roles) < len(meant) or len({role for role, _ in roles}) > 1:
        return Heading(None, unit)
    role, rank = roles[0]
    extra = -1 if words[0] == "geometry" else len(words) - 1
    return Heading(role, unit, (rank, extra) if role == "id" else (extra, 0))


def parse_choice(text: str | None, flag: str) -> dict[str, str]:
    choice = choice_of(text, flag, ROLES)
    if choice.keys() & set(METRE_ROLES) and choice.keys() & set(DEGREE_ROLES):
        raise BadInputError(f"{flag} {quoted(text)} mixes metres and degrees; name x and y, or lat and lon")
    return choice


def looks_like_header(cells: list[str], choice: Choice) -> bool:
    roles = {heading(cell).role for cell in cells} | named_roles(cells, choice)
    return roles >= set(METRE_ROLES) or roles >= set(DEGREE_ROLES)


def guessed_index(header: list[str], role: str, taken: set[int], name: str) -> int | None:
    """The column that best fits the role. Two that fit a coordinate equally well are never guessed between."""
    fits = sorted(
        (heading(text).rank, index)
        for index, text in enumerate(header)
        if heading(text).role == role and index not in taken
    )
    if len(fits) > 1 and fits[0][0] == fits[1][0] and role not in ("id", "altitude"):
        first, second = (quoted(header[index]) for _, index in fits[:2])
        raise BadInputError(
            f"{name}: both {first} and {second} could be {role}; choose with --columns {role}=NAME (or its number)"
        )
    return fits[0][1] if fits else None
