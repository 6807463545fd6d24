"""Which GIS format some bytes are in, and the files that its driver needs."""

import codecs
import io
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import escape

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.files import decoded, encoding_of, unpacked
from adwpt_cli.inputs.tables.formats import table_bytes

_HEAD_BYTES = 8192
FOLDER_MARK = "\u241f"
_MAX_NAME_LENGTH = 100
_FOLDER_TAGS = range(4, 2000)
_XML_START = r"\s*(<\?[^>]*>\s*|<!--((?!-->).)*-->\s*)*<(\w+:)?"
_DECLARED_ENCODING = r"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]{1,20})"""
_TEXT_STARTS = {
    "kml": _XML_START + r"kml\b",
    "gpx": _XML_START + r"gpx\b",
    "dxf": r"\s*(999\s*\n[^\n]*\n\s*)*0\s*\n\s*SECTION|AutoCAD Binary DXF",
}
_COMPANIONS = ("shx", "dbf")
_OPTIONAL_COMPANIONS = ("prj", "cpg")
NAMES = {"kml": "KML", "gpx": "GPX", "dxf": "DXF", "shp": "a shapefile", "gpkg": "a GeoPackage"}


class GisFiles(NamedTuple):
    suffix: str
    contents: dict[str, bytes]
    """By suffix."""


def gis_files(data: bytes, path: str, name: str) -> GisFiles | None:
    if data.startswith(b"\0\0\x27\x0a"):
        return _shapefile(name, {"shp": data} | _beside(path))
    if data.startswith(b"SQLite format 3") and data[68:70] == b"GP":
        return GisFiles("gpkg", {"gpkg": data} | _journal(path))
    if data.startswith(b"PK\x03\x04"):
        return _from_archive(data, name)
    encoding = encoding_of(data)
    head = data[:_HEAD_BYTES].decode(encoding, "ignore").lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    suffix = next((suffix for suffix, start in _TEXT_STARTS.items() if re.match(start, head, re.DOTALL)), None)
    if suffix and (declared := re.match(_DECLARED_ENCODING, head, re.IGNORECASE)) and encoding == "utf-8":
        with suppress(LookupError, ValueError):  # else the driver names the fault
            data = codecs.BOM_UTF8 + data.decode(declared[1]).encode()
    if suffix and (encoding != "utf-8" or data.startswith(codecs.BOM_UTF8) or (head[0].isspace() and suffix != "dxf")):
        # The drivers know a file by its first bytes, and few encodings.
        data = re.sub(r"^\s*<\?xml[^>]*>", '<?xml version="1.0" encoding="UTF-8"?>', decoded(data, name)).encode()
    if suffix == "dxf" and not data.startswith(b"AutoCAD"):  # a keyword must have no space after it
        data = b"\n".join(line.rstrip() for line in data.splitlines()) + b"\n"
    return GisFiles(suffix, {suffix: _with_folder_paths(data) if suffix == "kml" else data}) if suffix else None


def _with_folder_paths(kml: bytes) -> bytes:
    """GDAL makes each folder a layer, and forgets what holds it. So a folder's name gets its holders' in front."""
    parser = expat.ParserCreate()
    tags: list[str] = []
    names: list[str] = []
    pieces = []
    copied = 0

    def start(tag: str, _: object) -> None:
        nonlocal copied
        tags.append(tag.rpartition(":")[2])
        if tags[-1] == "Folder":
            names.append("")
        elif tags[-2:] == ["Folder", "name"]:
            end = kml.index(b">", parser.CurrentByteIndex) + 1
            holders = "".join(name.strip() + FOLDER_MARK for name in names[:-1] if name)
            pieces.extend([kml[copied:end], escape(holders).encode("ascii", "xmlcharrefreplace")])
            copied = end

    def text(content: str) -> None:
        if tags[-2:] == ["Folder", "name"]:
            names[-1] = (names[-1] + content)[:_MAX_NAME_LENGTH]

    def end(_: str) -> None:
        if tags.pop() == "Folder":
            names.pop()

    parser.StartElementHandler = start
    parser.CharacterDataHandler = text
    parser.EndElementHandler = end
    try:
        parser.Parse(kml if kml.count(b"Folder") in _FOLDER_TAGS else b"<none/>", True)
    except (expat.ExpatError, ValueError, LookupError):  # the driver names the fault
        return kml
    return b"".join([*pieces, kml[copied:]])


def _journal(path: str) -> dict[str, bytes]:
    """A GeoPackage that is still open in a program has its latest edits in a file beside it."""
    journal = Path(f"{path}-wal").expanduser()
    return {"gpkg-wal": table_bytes(str(journal))} if path != "-" and journal.is_file() else {}


def _beside(path: str) -> dict[str, bytes]:
    """A shapefile's other files, in either letter case."""
    if path == "-":
        return {}
    suffixes = ("shp", *_COMPANIONS, *_OPTIONAL_COMPANIONS)
    paths = (Path(path).expanduser().with_suffix(f".{each}") for each in (*map(str.upper, suffixes), *suffixes))
    return {each.suffix[1:].lower(): table_bytes(str(each)) for each in paths if each.is_file()}


def _shapefile(name: str, contents: dict[str, bytes]) -> GisFiles:
    if missing := [f".{suffix}" for suffix in _COMPANIONS if suffix not in contents]:
        raise BadInputError(
            f"{name} is a shapefile, but its {' and '.join(missing)} file is missing; keep all its files in one "
            "folder under one name, or in one zip archive"
        )
    return GisFiles("shp", contents)


def _from_archive(data: bytes, name: str) -> GisFiles | None:
    """A KMZ, or a zipped shapefile. Any other archive is left to the reader of workbooks."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        paths = [PurePosixPath(each) for each in archive.namelist() if not each.startswith("__MACOSX")]
        mains = [each for each in paths if each.suffix.lower() in (".kml", ".shp")]
        parts = unpacked(archive, name) if mains else {}
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError) as error:
        if isinstance(error, BadInputError):
            raise
        if b".kml" in data[:_HEAD_BYTES] or b".shp" in data[:_HEAD_BYTES]:
            raise BadInputError(f"{name} is a damaged KMZ or zip archive ({quoted(error)}); export it again") from None
        return None
    if len(mains) > 1:
        raise BadInputError(f"{name} holds several maps, such as {quoted(mains[0])}; unpack it, and give the right one")
    stems = [str(each).rpartition(".")[0] for each in mains]
    own = {key.rpartition(".")[2].lower(): part for key, part in parts.items() if key.rpartition(".")[0] in stems}
    if "shp" in own:
        return _shapefile(name, {key: own[key] for key in own.keys() & {"shp", *_COMPANIONS, *_OPTIONAL_COMPANIONS}})
    return gis_files(own["kml"], "-", name) if "kml" in own and not own["kml"].startswith(b"PK") else None
