"""Runs under the Python that has UNO: executes a test's snippets against a running LibreOffice."""

import json
import sys
import time
import traceback
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _try in range(600):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except Exception:
            time.sleep(0.1)
    raise TimeoutError


context = connect(sys.argv[1])
desktop = context.getValueByName("/singletons/com.sun.star.frame.theDesktop")


def load(path):
    return desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, ())


def save(document, path):
    document.storeToURL(Path(path).as_uri(), (PropertyValue(Name="FilterName", Value="Calc MS Excel 2007 XML"),))


def named(document, name):
    return document.NamedRanges.getByName(name).getReferredCells()


def shown(cell):
    """A formula's result: its error as the text that a file has, its text, or its number."""
    if cell.getError():
        return {32767: "#N/A", 519: "#VALUE!"}.get(cell.getError(), f"Err:{cell.getError()}")
    return cell.getValue() if cell.FormulaResultType2 == 1 else cell.getString()


def on_screen(document, label):
    """The middle of the control with this name in the document's window."""
    waiting = [document.CurrentController.Frame.ContainerWindow.getAccessibleContext()]
    while waiting:
        one = waiting.pop(0)
        if one.getAccessibleName() == label and one.getAccessibleRole() == 44:  # a push button
            at, size = one.getLocationOnScreen(), one.getSize()
            return at.X + size.Width // 2, at.Y + size.Height // 2
        if one.getAccessibleChildCount() < 200 and one.getAccessibleRole() != 34:  # not the cells or the menus
            children = (one.getAccessibleChild(place) for place in range(one.getAccessibleChildCount()))
            waiting += [child.getAccessibleContext() for child in children if child]
    return None


def dialog_text():
    """All that xlchrom's open dialog says."""
    toolkit = context.ServiceManager.createInstance("com.sun.star.awt.Toolkit")
    windows = (toolkit.getTopWindow(place).getAccessibleContext() for place in range(toolkit.getTopWindowCount()))
    waiting, texts = [one for one in windows if one and one.getAccessibleName() == "xlchrom"], []
    while waiting:
        one = waiting.pop(0)
        texts.append(one.getText() if hasattr(one, "getText") else one.getAccessibleName())
        waiting += [one.getAccessibleChild(at).getAccessibleContext() for at in range(one.getAccessibleChildCount())]
    return "\n".join(texts)


for line in sys.stdin:
    code, given = json.loads(line)
    globals().update(given, result=None)
    try:
        exec(code, globals())
        print(json.dumps({"result": globals()["result"]}), flush=True)
    except Exception:
        print(json.dumps({"fault": traceback.format_exc()}), flush=True)
