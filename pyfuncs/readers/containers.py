"""Zip archives, OLE containers and XML, opened within the limits and with no entity ever expanded."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lxml import etree

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.limits import MAX_BYTES

Element = etree._Element
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)
MOST_MEMBERS = 20_000


def damaged() -> ReadError:
    return ReadError(_("the file is cut short or damaged. Copy or export it again."))


def is_too_large(archive: zipfile.ZipFile) -> bool:
    """Whether an archive unpacks to more than the limit. zipfile never gives more than a member's stated size."""
    members = archive.infolist()
    return len(members) > MOST_MEMBERS or sum(member.file_size for member in members) > MAX_BYTES


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if is_too_large(archive):
                message = _("unpacked, it is over {limit} MB. Remove what it does not need.")
                raise ReadError(message.format(limit=MAX_BYTES // 10**6))
            if any(
                member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()
            ):
                raise damaged()
            yield archive
    except (*ZIP_FAULTS, KeyError, OverflowError) as error:
        raise damaged() from error


def is_ole(data: bytes) -> bool:
    return data.startswith(b"\xd0\xcf\x11\xe0")


@contextmanager
def opened_ole(data: bytes) -> Iterator[Any]:
    import olefile

    # olefile sizes its tables by these counts, and follows a looped chain for as long as a stream claims to be.
    shift, fat_sectors, mini_sectors, more_sectors = struct.unpack_from("<30xH12xI16xI4xI", data.ljust(76))
    if shift not in (9, 12) or max(fat_sectors, mini_sectors, more_sectors) << shift > len(data):
        raise damaged()
    try:
        yield olefile.OleFileIO(io.BytesIO(data), raise_defects=olefile.DEFECT_INCORRECT)
    except Exception as error:  # olefile raises whatever a damaged table leads it to
        raise damaged() from error


def ole_streams(data: bytes, pattern: str) -> dict[str, bytes]:
    """The streams of an OLE container whose paths match."""
    with opened_ole(data) as file:
        names = [name for path in file.listdir() if re.fullmatch(pattern, name := "/".join(path))]
        if file.root.size + sum(map(file.get_size, names)) > 2 * len(data):
            raise damaged()
        return {name: file.openstream(name).read() for name in names}


def plain_xml(data: bytes) -> Element | None:
    """The parsed XML. None for what is not XML, and for XML with a DTD, which no instrument's file needs."""
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        return None
    return None if root.getroottree().docinfo.doctype else root  # type: ignore[union-attr]


def parse_xml(data: bytes) -> Element:
    if (root := plain_xml(data)) is None:
        raise damaged()
    return root
