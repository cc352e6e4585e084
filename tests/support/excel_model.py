"""pyOpenVBA's model of Excel, for running our VBA and our adapter with no Excel.

The model lacks a few members that we use. They are supplied here, and each must be in Excel's real
type library as pyvbaanalysis lists it, as must every member that the adapter touches.
"""

import json
import re
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from unittest import mock

from pyopenvba.apps.excel import ExcelApplication, _calc, _dimensions, _io, _model, _shapes
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAArray, VBAErrorValue, VBAInt

import tests.support.excel_engine
import tests.support.excel_speed  # noqa: F401
from pyfuncs.functions import Omitted
from xladdin.excel import udfs
from xladdin.excel.sources import modules
from xladdin.excel.wire import ERROR_BASE, from_com
from xladdin.file import FileBook

PYTHON = r"C:\xlchrom\Scripts\python.exe"


_TYPES = json.loads((files("pyvbaanalysis") / "data/excel_host_model.json").read_bytes())["types"]


def real_members(type_name):
    """What Excel's or Office's type library has under this type: each member's signature, by its exact name."""
    found = _TYPES.get(f"Excel.{type_name}") or _TYPES[f"Office.{type_name}"]
    return {member["name"]: member.get("signature", "") for member in found["members"]}


def supply(cls, name, getter, parameters=(), setter=None):
    real = re.findall(r"[(\[ ](\w+) As ", real_members(cls.vba_type_name)[name])
    assert not real or list(parameters) == real[: len(parameters)], (name, real)
    cls._vba_members[name.lower()] = MemberSpec(
        name, "method" if parameters else "property", getter, setter, parameters=parameters
    )


def recorded(cls, name, *parameters, result=lambda owner, *arguments: EMPTY):
    """A method that only notes its call, under the parameters of Microsoft's reference."""

    def call(owner, *arguments):
        CALLS.append((name, *(argument for argument in arguments if argument is not MISSING)))
        return result(owner, *arguments)

    supply(cls, name, call, parameters)


class _Property(VBAObject):
    def __init__(self, value):
        self.value = value

    @member(default=True)
    def Value(self):
        return self.value


def _add_picture(shapes, file, link, save, left, top, width, height):
    assert (local_path(file).read_bytes()[1:4], int(link), int(save)) == (b"PNG", 0, -1)
    return shapes.vba_get("AddShape", [1, left, top, width, height])


def _export(book, kind, path):
    Path(path).write_bytes(b"%PDF of " + book.name.encode())
    return EMPTY


def _enable_calculation(sheet, value):
    CALLS.append(("EnableCalculation", sheet.vba_get("Name", []), bool(value)))
    for cell in sheet.cells_.values():
        cell.stale = bool(cell.formula)


def _calculate(app):
    """In manual mode the model would take a formula's precedents as they were, and Excel works them out first."""
    for book in app.workbooks_.books:
        with mock.patch.object(type(book.calculator), "automatic", True):
            book.calculator.calculate_all()
        assert not book.calculator.circular
    return EMPTY


def _links(book, kind):
    if getattr(book, "links", None) == [Omitted.ARGUMENT]:
        raise VBARuntimeError(1004, "refused")
    return to_vba(getattr(book, "links", None))


local_path = Path
CALLS = []
TRIPS = []
"""Each call from Python into Excel, as "Range.Value2", or "Range.Value2=" where it sets something."""
supply(_model.Application, "Caller", lambda app: getattr(app, "calling", VBAErrorValue(2023)))
supply(_model.Application, "Hwnd", lambda app: 0)
recorded(_model.Application, "CalculateFull")
recorded(_model.Application, "Calculate", result=_calculate)
supply(
    _model.Worksheet,
    "EnableCalculation",
    lambda sheet: True,
    setter=_enable_calculation,
)
recorded(
    _model.Application, "MacroOptions", "Macro", "Description", "HasMenu", "MenuText", "HasShortcutKey", "ShortcutKey",
    "Category", "StatusBar", "HelpContextID", "HelpFile", "ArgumentDescriptions",
)  # fmt: skip
_open = _model.Workbooks.Open
supply(_model.Workbooks, "Open", lambda books, file, links: _open(books, file), ("Filename", "UpdateLinks"))
supply(_model.Workbook, "IsAddin", lambda book: False)
supply(_model.Workbook, "BuiltinDocumentProperties", lambda book, name: _Property(f"{name} of {book.name}"), ("Index",))
supply(_model.Workbook, "LinkSources", _links, ("Type",))
recorded(_model.Workbook, "ChangeLink", "Name", "NewName", "Type")
recorded(_model.Range, "AutoFit")  # the model cannot measure text
recorded(_model.Workbook, "ExportAsFixedFormat", "Type", "Filename", result=_export)
supply(
    _shapes.Shapes,
    "AddPicture",
    _add_picture,
    ("Filename", "LinkToFile", "SaveWithDocument", "Left", "Top", "Width", "Height"),
)
supply(_shapes.ShapeObject, "Placement", lambda shape: 2, setter=lambda shape, value: None)
_corner, _select = (
    _shapes.ShapeObject._vba_members["bottomrightcell"].getter,
    _model.Range._vba_members["select"].getter,
)


def _bottom_right_cell(shape):
    if shape.vba_get("Name", []).startswith(("Drop Down", "Odd")):
        raise VBARuntimeError(1004, "Application-defined or object-defined error")
    return _corner(shape)


def _select_cell(cells):
    """A cell with a list gets its arrow as a shape, which stays."""
    with suppress(VBARuntimeError):
        if int(cells.vba_get("Validation", []).vba_get("Type", [])) == 3:
            Dispatch(cells).Worksheet.Shapes.AddShape(1, 0, 900, 10, 10).Name = "Drop Down 1"
    return _select(cells)


def _row_quarters(sizes, row):
    """The model cannot measure wrapped text, so a row with no height of its own has the usual one."""
    return getattr(sizes.rows.get(row), "height", None) or sizes.default_quarters()


def _save_copy(book, path):
    """The model leaves some results in the file as they were, so they are all put there."""
    _io.save_workbook(book, Path(path))
    saved = FileBook.open(Path(path))
    for sheet in book.sheets_:
        for place in [place for place, cell in sheet.cells_.items() if cell.formula]:
            value = from_com(to_python(_calc.as_vba(book.calculator.value_of(sheet.name, *place), None)))
            saved.sheet(sheet.name).keep_result(place, value)
    saved.save(Path(path))
    return EMPTY


class _PageSetup(VBAObject):
    vba_type_name = "PageSetup"

    def __init__(self, sheet):
        self.sheet = sheet


def _print_area(setup):
    """As the file has it, until it is set."""
    names = setup.sheet.vba_get("Names", []).vba_items()
    own = (one.vba_get("RefersTo", []) for one in names if one.vba_get("Name", []).endswith("Print_Area"))
    return getattr(setup.sheet, "printed", None) or next(own, "").rpartition("!")[2]


supply(_PageSetup, "PrintArea", _print_area, setter=lambda setup, text: setattr(setup.sheet, "printed", text))
supply(_model.Worksheet, "PageSetup", _PageSetup)
_full_name = _model.Workbook._vba_members["fullname"].getter
supply(_shapes.ShapeObject, "BottomRightCell", _bottom_right_cell)
_model.Range._vba_members["select"] = MemberSpec("Select", "method", _select_cell, None, parameters=())
supply(_model.Workbook, "SaveCopyAs", _save_copy, ("Filename",))
supply(_model.Workbook, "Save", lambda book: _save_copy(book, Path(book.path) / book.name))
_model.Workbook._vba_members["save"] = replace(_model.Workbook._vba_members["save"], kind="method")
supply(_model.Workbook, "FullName", lambda book: getattr(book, "url", None) or _full_name(book))
_model.Application._vba_members["run"] = replace(
    _model.Application._vba_members["run"],
    getter=lambda app, macro, *given: _model.Application.Run(app, macro.removeprefix("xlchrom.xlam!"), *given),
)
_dimensions.SheetDimensions.row_quarters = _row_quarters
_bounded = _model.Range.bounded  # the model cuts a block to the cells in use, which Excel does not
_model.Range.bounded = lambda cells: cells.first if cells.first.rows * cells.first.columns < 10**6 else _bounded(cells)


def to_python(value):
    """A VBA value as pywin32 hands it over."""
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_python, value.elements()))
        (top, bottom), (left, right) = value.bounds
        return tuple(
            tuple(to_python(value.get([r, c])) for c in range(left, right + 1)) for r in range(top, bottom + 1)
        )
    if isinstance(value, VBAErrorValue):
        return ERROR_BASE + value.number
    if isinstance(value, VBAObject):
        return Dispatch(value)
    if value is MISSING:
        return Omitted.ARGUMENT  # xlwings puts the parameter's default
    return None if value is EMPTY or value is NOTHING else int(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    if isinstance(value, list | tuple):
        if isinstance(value[0], list | tuple):
            items = [to_vba(row[column]) for column in range(len(value[0])) for row in value]
            return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
        return VBAArray([(0, len(value) - 1)], items=[to_vba(item) for item in value])
    return value._target if isinstance(value, Dispatch) else EMPTY if value is None else value


class Dispatch:
    """A model object as pywin32 presents an early-bound one: names in their exact case, methods to be called."""

    def __init__(self, target):
        object.__setattr__(self, "_target", target)

    def _spec(self, name):
        target = self._target
        assert name in real_members(target.vba_type_name), f"{target.vba_type_name}.{name}"
        spec = target.vba_member(name)
        assert spec is not None, f"{target.vba_type_name}.{name}"
        return spec

    def __getattr__(self, name):
        def call(*arguments, **named):
            TRIPS.append(f"{self._target.vba_type_name}.{name}")
            given = {key: to_vba(value) for key, value in named.items()}
            return to_python(self._target.vba_get(name, [to_vba(argument) for argument in arguments], given))

        is_called = self._spec(name).kind == "method" or name in (
            "Range",
            "Item",
            "CalculateFull",
            "Calculate",
            "AutoFit",
        )
        return (
            call
            if is_called and name not in ("Names", "Worksheets", "Sheets", "Workbooks", "Areas", "RefersToRange")
            else call()
        )

    def __setattr__(self, name, value):
        self._spec(name)
        TRIPS.append(f"{self._target.vba_type_name}.{name}=")
        self._target.vba_set(name, to_vba(value))

    def __iter__(self):
        for item in self._target.vba_items():
            TRIPS.append(f"{self._target.vba_type_name}.Next")
            yield to_python(item)


def in_this_process(name, arguments):
    """Stands for xlwings' COM server, shaping results as its CallUDF does."""
    rows = getattr(udfs, name)(*arguments)
    return rows if len(rows) > 1 else rows[0] if len(rows[0]) > 1 else rows[0][0]


class _Server(VBAObject):
    def __init__(self, send):
        self.calls, self.send = [], send

    @method
    def CallUDF(self, module, name, arguments):
        assert module == udfs.__name__
        self.calls.append(name)
        return to_vba(self.send(name, to_python(arguments)))


class Excel:
    """The add-in's real VBA, with only the DLL's entry point replaced."""

    def __init__(self, send=in_this_process, python=PYTHON):
        self.model, self.server = ExcelApplication(), _Server(send)
        self.model.add_workbook()
        self.application = Dispatch(self.model.application)
        sources = modules(python)
        events = sources.pop("ThisWorkbook").replace("WithEvents ", "")  # the interpreter connects no events
        self.model.add_module(events, name="ThisWorkbook", kind="document")
        sources["Server"] = re.sub(r"#If Win64.*#End If", "", sources["Server"], flags=re.DOTALL)
        sources["Dll"] = (
            "Public Started As Object\nPublic Commands As String\n"
            "Function XLPyDLLActivateAuto(Result, Config, Mode)\nCommands = Config\n"
            'If Started Is Nothing Then\nResult = "no"\nXLPyDLLActivateAuto = 1\nElse\nSet Result = Started\nEnd If\n'
            "End Function\nSub Connect(Python)\nSet Started = Python\nEnd Sub"
        )
        for name, text in sources.items():
            self.model.add_module(text, name=name)
        self.model.run("Connect", self.server)
        CALLS.clear()

    def open(self, path):
        udfs.BOOKS.forget(path.name)
        workbook, shown = Dispatch(self.model.open_workbook(path)), FileBook.open(path).shown_sheets()
        for sheet in [one for one in workbook.Worksheets if one.Name not in shown]:  # the model shows them all
            sheet.Visible = 0
        return workbook

    def formula(self, cell, name, *arguments):
        """What a function gives when this cell calls it."""
        self.model.application.calling = cell._target
        given = [MISSING if argument is Omitted.ARGUMENT else to_vba(argument) for argument in arguments]
        return to_python(self.model.interpreter.run(name, given))
