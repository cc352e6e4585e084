"""An .xls whose formulas call an add-in's function, as a UniChrom template's do."""

import struct
from unittest import mock

import xlwt
from xlwt import BIFFRecords, ExcelMagic

_XLA = b"\x01\x01CUniChrom\x03Unichrom.xla"


def write_old_template(path, formulas, function="GETNOISE"):
    """xlwt knows only Excel's own add-in, so its record of that is made to name a file."""

    def link(record):
        record._rec_data = struct.pack("<HHB", 1, len(_XLA), 0) + _XLA + struct.pack("<HB", 6, 0) + b"Sheet1"

    def name(record, options, index, name, fmla):
        record._rec_data = struct.pack("<HHHBB", options, index, 0, len(name), 0) + name.encode() + fmla.encode()

    with (
        mock.patch.dict(ExcelMagic.all_funcs_by_name, {function: (-1, 1, 6, "V", "VVVVVV")}),
        mock.patch.object(BIFFRecords.XcallSupBookRecord, "__init__", link),
        mock.patch.object(BIFFRecords.ExternnameRecord, "__init__", name),
    ):
        book = xlwt.Workbook()
        sheet = book.add_sheet("Лист")
        for row, formula in enumerate(formulas):
            sheet.write(row, 0, xlwt.Formula(formula))
        book.save(str(path))
    return path
