"""Builds the .oxt from the table of functions and the set of buttons. No SDK is needed."""

import io
import json
import sys
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from pyfuncs.functions import FUNCTIONS, Function, Kind
from pyfuncs.i18n import _, language
from pyfuncs.version import VERSION
from xladdin.buttons import GROUPS, Button

IDENTIFIER = "org.xlchrom"
_SOURCES = Path(__file__).parent.parent
_EXTENSION = _SOURCES / "calc/extension"
PYTHON_LOADS = _EXTENSION / "python_loads.sh"
_START, _BASIC = f"{IDENTIFIER}.Start", "xlchrom/"
_MAIN = "from xlchrom_bridge.calc.extension import start\n\ng_ImplementationHelper = start.implementations()\n"
_PACKAGE = "pythonpath/xlchrom_bridge"
_TYPES = {
    Kind.TEXT: "string",
    Kind.RANGE: "sequence< sequence< any > >",
    Kind.POSITION: "com::sun::star::table::XCellRange",
    Kind.INTEGERS: "sequence< any >",
    Kind.RANGES: "sequence< any >",
}
_MEDIA = {
    ".idl": "application/vnd.sun.star.uno-typelibrary;type=RDB",
    ".components": "application/vnd.sun.star.uno-components",
    ".xcu": "application/vnd.sun.star.configuration-data",
}
_MANIFEST = "http://openoffice.org/2001/manifest"
_CONTEXT = "com.sun.star.sheet.SpreadsheetDocument"


def _declaration(function: Function) -> str:
    """A function's declaration in UNO IDL, where only an argument of type `any` may be left out."""
    types = [
        _TYPES.get(one.kind, "any") if one.default is None or one.kind.is_variadic else "any"
        for one in function.parameters
    ]
    parameters = [f"[in] {kind} a{one.name}" for kind, one in zip(types, function.parameters, strict=True)]
    result = _TYPES[Kind.RANGE] if function.gives_array else "any"
    return f"{result} {function.name}({', '.join(['[in] com::sun::star::beans::XPropertySet document', *parameters])});"


def _interface() -> str:
    methods = "\n".join(f"    {_declaration(function)}" for function in FUNCTIONS.values())
    return f"module org {{ module xlchrom {{\ninterface XFunctions {{\n{methods}\n}};\n}}; }};\n"


def _settings(python: str, with_filter: bool) -> str:
    functions = [
        {
            "name": function.name,
            "help": function.help,
            "gives_array": function.gives_array,
            "parameters": [{"name": one.name, "kind": one.kind.name, "help": one.help} for one in function.parameters],
        }
        for function in FUNCTIONS.values()
    ]
    with language("ru"):
        texts = {
            "no_python": _("xlchrom did not answer. Try again; if that fails too, run `xlchrom doctor`."),
            "busy": _("Another command of xlchrom is still running, or is waiting for your answer. Let it end first."),
        }
    settings = {"python": python, "version": VERSION, "wraps_filter": with_filter, "functions": functions}
    return json.dumps(settings | texts)


def _node(name: str, *content: str, operation: str = "replace", **properties: str) -> str:
    values = "".join(
        f'<prop oor:name="{key}"><value>{escape(value)}</value></prop>' for key, value in properties.items()
    )
    how = f' oor:op="{operation}"' if operation else ""
    return f"<node oor:name={quoteattr(name)}{how}>{values}{''.join(content)}</node>"


def _group(name: str, *content: str) -> str:
    return _node(name, *content, operation="")


def _configuration(package: str, name: str, content: str) -> str:
    namespace = 'xmlns:oor="http://openoffice.org/2001/registry"'
    root = f'oor:component-data {namespace} oor:package="{package}" oor:name="{name}"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}>{content}</oor:component-data>'


def _items(groups: list[list[Button]]) -> list[str]:
    """The items of a menu or a toolbar. They are numbered, since Calc orders items by their names."""
    items: list[dict[str, str]] = []
    for buttons in filter(None, groups):
        if items:
            items.append({"URL": "private:separator"})
        items += [
            {"URL": f"service:{IDENTIFIER}.Buttons?{one.id}", "Title": one.label, "Target": "_self"} for one in buttons
        ]
    return [_node(f"item{place:03}", Context=_CONTEXT, operation="replace", **item) for place, item in enumerate(items)]


def _menus() -> dict[str, str]:
    menu = _items([list(buttons) for buttons in GROUPS.values()])
    bars = {IDENTIFIER: ("Поверка", True), f"{IDENTIFIER}.more": ("Поверка: по частям", False)}
    toolbars, states = [], []
    for row, (name, (title, usual)) in enumerate(bars.items(), 2):
        toolbars.append(
            _node(
                name,
                *_items([[one for one in buttons if one.icon and one.usual == usual] for buttons in GROUPS.values()]),
            )
        )
        look = {
            "UIName": title,
            "Visible": "true",
            "Docked": "true",
            "DockingArea": "0",
            "DockPos": f"0,{row}",
            "Style": "1",
        }
        states.append(_node(f"private:resource/toolbar/addon_{name}", **look))
    addons = _group(
        "AddonUI",
        _group("OfficeMenuBar", _node(IDENTIFIER, _group("Submenu", *menu), Title="Поверка", Context=_CONTEXT)),
        _group("OfficeToolBar", *toolbars),
    )
    return {
        "Addons.xcu": _configuration("org.openoffice.Office", "Addons", addons),
        "CalcWindowState.xcu": _configuration(
            "org.openoffice.Office.UI", "CalcWindowState", _group("UIElements", _group("States", *states))
        ),
    }


def _registration() -> str:
    """Register the component by declaration, so that it is not imported during installation.

    Its interface is not yet known to LibreOffice then.
    """
    implementation = f'<implementation name="{_START}"><service name="{_START}"/></implementation>'
    component = f'<component loader="com.sun.star.loader.Python" uri="./main.py">{implementation}</component>'
    return f'<components xmlns="http://openoffice.org/2010/uno-components">{component}</components>'


def _start_by_job() -> dict[str, str]:
    at_start = _node("OnStartApp", _group("JobList", _node(_START)), operation="fuse")
    jobs = _group("Jobs", _node(_START, Service=_START)) + _group("Events", at_start)
    return {"Jobs.xcu": _configuration("org.openoffice.Office", "Jobs", jobs)}


def _start_by_basic() -> dict[str, str]:
    macro = "vnd.sun.star.script:xlchrom.Start.Main?language=Basic&location=application"
    bindings = _group("ApplicationEvents", _group("Bindings", _node("OnStartApp", BindingURL=macro)))
    library = (
        '<library:library xmlns:library="http://openoffice.org/2000/library" library:name="xlchrom" '
        'library:readonly="true" library:passwordprotected="false">{}</library:library>'
    )
    source = escape((_EXTENSION / "Start.bas").read_text(encoding="ascii"))
    return {
        "Events.xcu": _configuration("org.openoffice.Office", "Events", bindings),
        f"{_BASIC}script.xlb": library.format('<library:element library:name="Start"/>'),
        f"{_BASIC}dialog.xlb": library.format(""),  # without it LibreOffice shows an error at each start
        f"{_BASIC}Start.xba": (
            '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Start" '
            f'script:language="StarBasic">{source}</script:module>'
        ),
        PYTHON_LOADS.name: PYTHON_LOADS.read_text(encoding="ascii"),
    }


def build_extension(python: str, with_filter: bool, checks_python: bool = sys.platform == "linux") -> bytes:
    """The .oxt file. `python` is the interpreter that it will start; docs/calc.md says when the filter is needed.

    With `checks_python` it starts only if LibreOffice's own Python will load, which is in doubt on Linux alone.
    """
    start = _start_by_basic() if checks_python else _start_by_job()
    registered = {"functions.idl": _interface(), "main.components": _registration(), **_menus(), **start}
    media = {name: _MEDIA[Path(name).suffix] for name in registered if Path(name).suffix in _MEDIA}
    if checks_python:
        media[_BASIC] = "application/vnd.sun.star.basic-library"
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="{kind}"/>'
        for name, kind in media.items()
    )
    parts = registered | {
        "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{_MANIFEST}">{entries}</manifest:manifest>',
        "description.xml": (
            '<?xml version="1.0" encoding="UTF-8"?>\n<description xmlns="http://openoffice.org/extensions/description/2006">'
            f'<identifier value="{IDENTIFIER}"/><version value="{VERSION}"/>'
            '<display-name><name lang="ru">xlchrom: поверка хроматографов</name></display-name></description>'
        ),
        "main.py": _MAIN,
        f"{_PACKAGE}/__init__.py": "",
        f"{_PACKAGE}/calc/__init__.py": "",
        f"{_PACKAGE}/file/__init__.py": "",
        f"{_PACKAGE}/calc/extension/settings.json": _settings(python, with_filter),
    }
    for path in (_SOURCES / "file/formula_names.py", *sorted(_EXTENSION.glob("*.py"))):
        parts[f"{_PACKAGE}/{path.relative_to(_SOURCES).as_posix()}"] = path.read_text(encoding="utf-8")
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()
