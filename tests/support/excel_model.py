"""pyOpenVBA's model of Excel, for running our VBA and our adapter with no Excel.

The model lacks a few members that we use. They are supplied here, and each must be in Excel's real
type library as pyvbaanalysis lists it, as must every member that the adapter touches.
"""

import json
import re
from importlib.resources import files
from pathlib import Path

from pyopenvba.apps.excel import ExcelApplication, _model, _shapes
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAArray, VBAErrorValue, VBAInt

from pyfuncs.functions import Omitted
from xladdin.excel import udfs
from xladdin.excel.sources import modules
from xladdin.excel.wire import ERROR_BASE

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


def _links(book, kind):
    if getattr(book, "links", None) == [Omitted.ARGUMENT]:
        raise VBARuntimeError(1004, "refused")
    return to_vba(getattr(book, "links", None))


local_path = Path
CALLS = []
supply(_model.Application, "Caller", lambda app: getattr(app, "calling", VBAErrorValue(2023)))
supply(_model.Application, "Hwnd", lambda app: 0)
recorded(_model.Application, "CalculateFull")
recorded(_model.Application, "Calculate")
supply(
    _model.Worksheet,
    "EnableCalculation",
    lambda sheet: True,
    setter=lambda sheet, value: CALLS.append(("EnableCalculation", sheet.vba_get("Name", []), bool(value))),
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
recorded(_model.Workbook, "ExportAsFixedFormat", "Type", "Filename")
supply(
    _shapes.Shapes,
    "AddPicture",
    _add_picture,
    ("Filename", "LinkToFile", "SaveWithDocument", "Left", "Top", "Width", "Height"),
)
supply(_shapes.ShapeObject, "Placement", lambda shape: 2, setter=lambda shape, value: None)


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
        self._target.vba_set(name, to_vba(value))

    def __iter__(self):
        return (to_python(item) for item in self._target.vba_items())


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
        return Dispatch(self.model.open_workbook(path))

    def formula(self, cell, name, *arguments):
        """What a function gives when this cell calls it."""
        self.model.application.calling = cell._target
        given = [MISSING if argument is Omitted.ARGUMENT else to_vba(argument) for argument in arguments]
        return to_python(self.model.interpreter.run(name, given))
