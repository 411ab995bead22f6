"""Workbooks of any kind, told by their first bytes and contents."""

import io
import warnings
import zipfile

from hoistsim.files.sheets.cells.grid import Sheet
from hoistsim.files.sheets.cells.visible import Worksheets
from hoistsim.files.text import Note
from hoistsim.model import limits
from hoistsim.model.errors import InputError

OLD_EXCEL, ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"


def read_workbook(data: bytes, file: str, note: Note) -> list[Sheet]:
    worksheets = Worksheets(file, note)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on features that reading does not need.
            _read(data, worksheets)
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook fails in the zip, XML or reading layer, each in many ways.
        reason = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"not a readable workbook ({reason}); open it and save it as .xlsx") from None
    if not worksheets.sheets:
        raise InputError("the workbook has no visible worksheet")
    return worksheets.sheets


def _read(data: bytes, worksheets: Worksheets) -> None:
    """Each reader is imported only when it is needed, as they are slow to load."""
    if data.startswith(OLD_EXCEL):
        from hoistsim.files.sheets.cells.xls import read_xls

        return read_xls(data, worksheets)
    parts = _unpacked(data)
    if "content.xml" in parts:
        from hoistsim.files.sheets.cells.ods import read_ods

        return read_ods(parts, worksheets)
    from hoistsim.files.sheets.cells.xlsx import read_xlsx

    return read_xlsx(parts, worksheets)


def _unpacked(data: bytes) -> dict[str, bytes]:
    """Refuses what is too large before any of it is parsed."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.check_limit(len(members), 10 * limits.WORKSHEETS, "files inside the workbook")
        limits.check_limit(sum(m.file_size for m in members), limits.UNPACKED_BYTES, "bytes when unpacked")
        parts = {}
        for member in members:
            with archive.open(member) as part:
                # A size lets zipfile unpack no more than it, even where the archive lies about the member's.
                parts[member.filename] = part.read(member.file_size + 1)
    return parts
