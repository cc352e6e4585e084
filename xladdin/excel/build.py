"""Builds the .xlam with no Excel, on the empty add-in that comes with xlwings."""

import re
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from pyopenvba import ExcelFile

from xladdin.excel.overview import ADD_IN
from xladdin.excel.sources import modules, ribbon
from xladdin.file.package import MAIN, Package, remove

FILE_NAME = ADD_IN
_USUAL_PYTHON = r"C:\xlchrom\Scripts\python.exe"
_THEIR_MODULES = ("xlwings", "Dictionary", "RibbonMyAddin")
_PROPERTIES = (
    '<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>xlchrom</dc:title>'
    "<dc:description>Поверка хроматографов</dc:description></cp:coreProperties>"
)


def default_python() -> str:
    return sys.executable if sys.platform == "win32" else _USUAL_PYTHON


def build_add_in(python: str) -> bytes:
    """The .xlam file. `python` is the interpreter on the PC where the add-in will run."""
    sources = {name: text.replace("\n", "\r\n") for name, text in modules(python).items()}
    blank = distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder) / FILE_NAME
        with ExcelFile(str(blank)) as file:
            file.set_module("ThisWorkbook", file.get_module("ThisWorkbook") + sources.pop("ThisWorkbook"))
            for name in _THEIR_MODULES:
                file.vba_project().delete_module(name)
            for name, text in sources.items():
                file.vba_project().add_module(name, text)
            file.remove_reference("MSForms")
            file.save(built)
        package = Package(built.read_bytes())
    package.replace("customUI/customUI.xml", ribbon())
    package.replace("docProps/core.xml", _PROPERTIES.encode())
    workbook = package.touch("xl/workbook.xml")
    next(workbook.iter(f"{MAIN}sheet")).set("name", "xlchrom")
    for leftover in workbook.findall("{*}AlternateContent"):  # the folder that the blank was saved in
        remove(leftover)
    for row in list(package.touch("xl/worksheets/sheet1.xml").iter(f"{MAIN}row")):
        remove(row)
    return package.zipped()


def built_for(path: Path) -> tuple[str, str]:
    """The version and the interpreter that an add-in was built with."""
    with ExcelFile(path) as file:
        constants = dict(re.findall(r'Const XLCHROM_(\w+) As String = "(.*)"', file.get_module("Server")))
    return constants["VERSION"], constants["PYTHON"]
