"""Which column of a position file holds what."""

import re
from dataclasses import dataclass
from functools import lru_cache

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.quantities import METRES_PER_UNIT
from adwpt_cli.inputs.tables.choice import Choice, named_roles
from adwpt_cli.inputs.tables.headings import parsed_heading
from adwpt_cli.inputs.tables.roles import Role
from adwpt_cli.inputs.tables.table import Table, is_number

ROLES = ("id", "x", "y", "z", "lat", "lon", "rotation", "radius", "unit")
FRAMES = METRE_ROLES, DEGREE_ROLES = ("x", "y"), ("lon", "lat")
_WORDS = {
    "id": "id name label tag mac eui deveui serial code codigo uid uuid identifier mark nr no number address",
    "x": "x easting east eastings rechtswert",
    "y": "y northing north northings hochwert",
    "z": "z height hohe hoehe altura hauteur",
    "lat": "lat latitude latitud breitengrad",
    "lon": "lon lng long longitude longitud langengrad",
    "rotation": "rotation rot",
    "altitude": "altitude alt elevation elev ele altitud asl msl amsl",
    "bearing": "azimuth azimut bearing heading orientation direction yaw",
    "unit": "unit units uom einheit",
}
_RANKED = {word: (role, rank) for role, words in _WORDS.items() for rank, word in enumerate(words.split())}
_NODE_WORDS = ("sensor", "node", "beacon", "device", "mote", "station", "point")
_FILLERS = (
    *_NODE_WORDS,
    *("pos", "position", "loc", "location", "coord", "coords", "coordinate", "coordinates", "coordenada"),
    *("koordinate", "center", "centre", "utm", "local", "gps", "geo", "geometry", "decimal", "dd", "wgs", "etrs"),
    *("nad", "mounting", "mount", "above", "ground", "floor", "agl", "angle", "network", "group", "length"),
    *("st", "wkt", "geom", "the", "value", "xy", "xyz", "latlon", "latlng", "lonlat", "antenna", "compass"),
)
_JOINED = re.compile(f"(?:{'|'.join(_FILLERS)})?({'|'.join(_RANKED)})(?:{'|'.join(_FILLERS)})?")
FLOOR_WORDS = ("floor", "level", "storey", "story", "etage", "stockwerk", "geschoss", "planta", "piso")
_FLOOR = re.compile(f"({'|'.join(FLOOR_WORDS)})( ?(id|no|nr|num|number|name|index))?")
_ROLE = re.compile(r"((node|device|sensor|point|object|block) ?)?(type|role|kind|category|class|typ)|block ?name|layer")
_SURE_DEGREE_WORDS = {"lat", "latitude", "lon", "lng", "longitude"}
_SEA_LEVEL_WORDS = {"sea", "asl", "msl", "amsl"}
_DRAWING_UNITS = ("px", "pixel", "pixels", "pt", "mi", "miles")
"""No length follows from these, but they must not pass for metres."""
_ANGLE_UNITS = ("deg", "degree", "degrees", "°", "rad", "radians")
_HEMISPHERES = ("s", "w")
"""In brackets after an angle, they are no seconds and no watts."""
_UNITS = frozenset((*METRES_PER_UNIT, *_ANGLE_UNITS, *_DRAWING_UNITS))
_ID_GAPS = 1.5
"""Whole numbers pass for ids if they span less than this many times their count."""
_SURVEYORS_SIZE = re.compile(r"-?\d{4,}[.,]\d")


@dataclass(frozen=True)
class Meaning:
    role: str | None
    unit: str | None
    rank: tuple[int, int] = (0, 0)
    """Lower is the better match."""


@lru_cache(maxsize=4096)
def meaning(text: str) -> Meaning:
    """What a column's name says. `pos_x` and `X (ft)` are positions; `accel_x` is not."""
    last = " ".join(parsed_heading(text.rpartition(".")[2], frozenset()).words)
    if _FLOOR.fullmatch(last) or _ROLE.fullmatch(last):
        return Meaning("floor" if _FLOOR.fullmatch(last) else "role", None)
    parsed = parsed_heading(text.lstrip("% "), _UNITS)
    words = parsed.words
    if _SEA_LEVEL_WORDS & {*words, *parsed.asides}:
        return Meaning("altitude", parsed.unit)
    unit = parsed.unit or " ".join(word for word in parsed.asides if word not in (*_FILLERS, *_RANKED)) or None
    if "".join(words) == "chargingradius":
        return Meaning("radius", unit)
    meant = [_JOINED.fullmatch(word) for word in words if word not in _FILLERS]
    if not meant:
        return Meaning("id", unit, (len(_RANKED), 0)) if set(words) & set(_NODE_WORDS) else Meaning(None, unit)
    roles = [_RANKED[found[1]] for found in meant if found]
    is_all_known = len(roles) == len(meant)
    if any(role in METRE_ROLES for role, _ in roles):  # in `x_longitude` and `X (longitude)`, the x says less
        roles += [_RANKED[word] for word in parsed.asides if word in _SURE_DEGREE_WORDS]
        if any(role in DEGREE_ROLES for role, _ in roles):
            roles = [each for each in roles if each[0] not in METRE_ROLES]
    if not is_all_known or len({role for role, _ in roles}) > 1:
        # The id of anything, such as AnchorID, serves where there is no better one.
        return Meaning("id", unit, (len(_RANKED) + 1, 0)) if words[-1] == "id" else Meaning(None, unit)
    role, rank = roles[0]
    extra = -1 if words[0] == "geometry" else len(words) - 1
    return Meaning(role, unit, (rank, extra) if role == "id" else (extra, 0))


def looks_like_header(cells: list[str], choice: Choice) -> bool:
    roles = {meaning(cell).role for cell in cells} | named_roles(cells, choice)
    return roles >= set(METRE_ROLES) or roles >= set(DEGREE_ROLES)


@dataclass(frozen=True)
class _PlaceRole(Role):
    """Its `words` are its name among the meanings."""

    marks: str | None = None
    """For one end of a wall or a link: the words or numbers of which a heading must hold one, as in `Start X`."""

    def _meaning(self, text: str) -> Meaning:
        if not self.marks:
            return meaning(text)
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d_])(?=\d)|(?<=\d)(?=[^\W\d_])|_", " ", text[:100])
        rest, count = re.subn(rf"(?i)\b({self.marks})\b", " ", spaced)
        return meaning(rest if count == 1 else "")

    def rank(self, text: str) -> tuple[int, ...] | None:
        return found.rank if (found := self._meaning(text)).role == self.words else None

    def unit(self, text: str) -> str | None:
        return self._meaning(text).unit


PLACE_ROLES = {
    **{name: _PlaceRole(name, (*METRES_PER_UNIT, *_DRAWING_UNITS)) for name in ("x", "y", "z", "radius")},
    **{name: _PlaceRole(name, (*_ANGLE_UNITS, *_HEMISPHERES)) for name in (*DEGREE_ROLES, "rotation")},
    **{name: _PlaceRole(name, is_optional=True) for name in ("id", "altitude", "bearing", "unit")},
}


def columns_by_order(table: Table, has_named_id: bool, flag: str) -> dict[str, int]:
    rows = [cells for _, cells in table.rows if not cells[0].startswith("#")] or [table.rows[0][1]]
    numeric = next((index for index, cell in enumerate(rows[0][2:], 2) if cell and not is_number(cell)), len(rows[0]))
    has_id = has_named_id or (numeric > 2 and _starts_with_ids(table.name, [cells[0] for cells in rows], numeric, flag))
    roles = ("id", "x", "y", "z") if has_id else ("x", "y", "z")
    if numeric > len(roles):
        raise BadInputError(
            f"{table.name} has {numeric} columns and no header; say which is which, as in {flag}id=1,x=2,y=3"
        )
    table.notes.append("It has no header, so the columns were taken by their order.")
    if numeric == 4 and (len(rows[0]) > 4 or any(map(_SURVEYORS_SIZE.match, rows[0][1:3]))):
        cause = "the order id, x, y, height was assumed, but this may be a surveyor's point, northing, easting"
        table.warn("column_order_assumed", f"{cause}, elevation", f"then give {flag}id=1,x=3,y=2")
    return dict(zip(roles, range(numeric), strict=False))


def _starts_with_ids(name: str, firsts: list[str], width: int, flag: str) -> bool:
    if width > 3 or sum(not is_number(cell) or bool(re.match(r"0\d", cell)) for cell in firsts) > len(firsts) / 2:
        return True
    if not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in firsts) or len(set(firsts)) < len(firsts):
        return False
    numbers = sorted(map(int, firsts))
    if numbers[-1] - numbers[0] < _ID_GAPS * len(numbers) and (len(numbers) > 1 or numbers[0] == 1):
        return True
    raise BadInputError(
        f"{name} has no header, and its columns could be id, x, y or x, y, z; "
        f"choose with {flag}id=1,x=2,y=3 or {flag}x=1,y=2,z=3"
    )
