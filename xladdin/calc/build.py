"""Builds the .oxt from the table of functions and the set of buttons. No SDK is needed."""

import io
import json
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from pyfuncs.functions import FUNCTIONS, Function, Kind
from pyfuncs.i18n import _, language
from pyfuncs.version import VERSION
from xladdin.buttons import GROUPS, Button

IDENTIFIER = "org.xlchrom"
_SOURCES = Path(__file__).parent.parent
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
_XLSX_FILTERS = (
    "Calc MS Excel 2007 XML",
    "Calc Office Open XML",
    "Calc MS Excel 2007 VBA XML",
    "Calc MS Excel 2007 XML Template",
)


def _declaration(function: Function) -> str:
    """Only an argument of type `any` may be left out."""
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


def _settings(python: str) -> str:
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
        no_python = _("xlchrom did not answer. Try again; if that fails too, run `xlchrom doctor`.")
    return json.dumps({"python": python, "version": VERSION, "no_python": no_python, "functions": functions})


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
    """Calc orders items by their names."""
    items: list[dict[str, str]] = []
    for buttons in filter(None, groups):
        items += [{"URL": "private:separator"}] * bool(items)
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


def _registration(file: str, services: dict[str, tuple[str, ...]]) -> str:
    """Declared here, a component is not imported while it is being installed, when its interface is unknown."""
    implementations = "".join(
        f'<implementation name="{name}">' + "".join(f'<service name="{one}"/>' for one in offered) + "</implementation>"
        for name, offered in services.items()
    )
    component = f'<component loader="com.sun.star.loader.Python" uri="./{file}">{implementations}</component>'
    return f'<components xmlns="http://openoffice.org/2010/uno-components">{component}</components>'


def _component(module: str) -> str:
    source = f"xlchrom_bridge.calc.extension.{module}"
    return f"from {source} import implementations\n\ng_ImplementationHelper = implementations()\n"


def build_extension(python: str, with_filter: bool) -> bytes:
    """`python` is the interpreter that the extension will start. docs/calc.md says when the filter is needed."""
    functions, buttons = f"{IDENTIFIER}.Functions", f"{IDENTIFIER}.Buttons"
    services = {functions: (functions, "com.sun.star.sheet.AddIn"), buttons: (buttons,)}
    registered = {"functions.idl": _interface(), "main.components": _registration("main.py", services), **_menus()}
    if with_filter:
        filters = (_node(name, FilterService=f"{IDENTIFIER}.XlsxFilter", operation="") for name in _XLSX_FILTERS)
        registered["filter.components"] = _registration("filter.py", {f"{IDENTIFIER}.XlsxFilter": ()})
        registered["Filter.xcu"] = _configuration("org.openoffice.TypeDetection", "Filter", _group("Filters", *filters))
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="{_MEDIA[Path(name).suffix]}"/>'
        for name in registered
    )
    parts = registered | {
        "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{_MANIFEST}">{entries}</manifest:manifest>',
        "description.xml": (
            '<?xml version="1.0" encoding="UTF-8"?>\n<description xmlns="http://openoffice.org/extensions/description/2006">'
            f'<identifier value="{IDENTIFIER}"/><version value="{VERSION}"/>'
            '<display-name><name lang="ru">xlchrom: поверка хроматографов</name></display-name></description>'
        ),
        "main.py": _component("components"),
        "filter.py": _component("xlsx_filter"),
        f"{_PACKAGE}/__init__.py": "",
        f"{_PACKAGE}/calc/__init__.py": "",
        f"{_PACKAGE}/file/__init__.py": "",
        f"{_PACKAGE}/calc/extension/settings.json": _settings(python),
    }
    for path in (_SOURCES / "file/formula_names.py", *sorted((_SOURCES / "calc/extension").glob("*.py"))):
        parts[f"{_PACKAGE}/{path.relative_to(_SOURCES).as_posix()}"] = path.read_text(encoding="utf-8")
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()
