"""A verifier at a real Calc window, whose clicks, dialogs and typed fields are counted."""

import os
import subprocess
import time
from pathlib import Path

from tests.support.user import until

TYPED = {
    "verified_on": "04.03.2026",
    "inspection": "да",
    "air_temperature": "21",
    "air_pressure": "100",
    "humidity": "45",
}
# With no window manager, a closed dialog leaves the focus with any workbook.
FOCUS = "next(one for one in desktop.Components if word in getattr(one, 'URL', '')).CurrentController.Frame.activate()"
PRESS = """
import threading, unohelper
from com.sun.star.awt import XCallback
done = threading.Event()
class Press(unohelper.Base, XCallback):
    def notify(self, name):
        context.ServiceManager.createInstance("org.xlchrom.Buttons").trigger(name)
        done.set()
context.ServiceManager.createInstance("com.sun.star.awt.AsyncCallback").addCallback(Press(), button)  # as a click does
"""


ENTRY = """
keys = [line[0] for line in named(document, "xlchrom_procedure_keys").DataArray]
cell = named(document, "xlchrom_procedure_entries")[keys.index(row), 0]
"""


class Verifier:
    def __init__(self, user, calc):
        self.user, self.calc = user, calc
        self.clicks = self.dialogs = self.fields = 0

    def __call__(self, code, **given):
        return self.calc("document = desktop.CurrentComponent; view = document.CurrentController\n" + code, **given)

    def open(self, path):
        self.calc("load(path).CurrentController.Frame.activate()", path=path)
        self.user.at(Path(path).name)
        front = "result = getattr(desktop.CurrentComponent, 'URL', '')"
        until(lambda: self.calc(front).endswith(Path(path).name), "the focus")

    def value(self, name):
        return self("result = named(document, name)[0, 0].String", name=name)

    def window(self, title, height=800):
        self.main = self.user.at(title)
        self.user("windowmove", self.main, 0, 0, "windowsize", self.main, 1150, height)
        time.sleep(1)

    def click(self, label):
        self.clicks += 1
        self.user(
            "mousemove", *until(lambda: self("result = on_screen(document, label)", label=label), label), "click", 1
        )

    def pick(self, title, path):
        """The path is typed, and counted as the two clicks of choosing it in the remembered folder."""
        self.user.at(title)
        self.clicks, self.dialogs = self.clicks + 2, self.dialogs + 1
        self.user("key", "ctrl+a")
        self.user.type_line(str(path))
        until(lambda: not self.user.windows(title), "the picker to close")

    def accept(self, title):
        """The name that a dialog proposes."""
        self.user.at(title)
        self.clicks, self.dialogs = self.clicks + 1, self.dialogs + 1
        self.user("key", "Return")
        until(lambda: not self.user.windows(title), "the picker to close")

    def answer(self, *keys):
        self.clicks, self.dialogs = self.clicks + 1 + bool(keys), self.dialogs + 1
        self.user.answer(*keys, "Return")

    def is_done(self):
        return self("result = view.hasInfobar('xlchrom')")

    def enter(self, name, text):
        """It takes a click unless the cursor is there already."""
        self.fields += 1
        if self("result = named(document, name).AbsoluteName != view.Selection.AbsoluteName", name=name):
            self.clicks += 1
            self("view.select(named(document, name))")
            self("view.select(document.createInstance('com.sun.star.sheet.SheetCellRanges'))")
        self.user("windowfocus", self.main)
        self.user.type_line(text)
        until(lambda: self.value(name), name)

    def enter_at(self, row, text):
        """On Методика, by the row's key."""
        self(ENTRY, row=row)
        self.fields += 1
        if self("result = cell.AbsoluteName != view.Selection.getCellByPosition(0, 0).AbsoluteName"):
            self.clicks += 1
            self("view.select(cell); view.select(document.createInstance('com.sun.star.sheet.SheetCellRanges'))")
        self.user("windowfocus", self.main)
        self.user.type_line(text)
        until(lambda: self("result = cell.String"), row)

    def shoot(self, name, window=None, variable="XLCHROM_SCREENSHOTS"):
        """One of the guide's pictures, if XLCHROM_SCREENSHOTS names their folder."""
        if not (folder := os.environ.get(variable)):
            return
        path = Path(folder) / f"ru-{name}.png"
        self.user("mousemove", 1399, 999)
        time.sleep(0.7)
        subprocess.run(
            ["import", "-window", window or self.main, "-colors", "64", "-strip", f"png8:{path}"],
            env=self.user.environment,
            check=True,
        )

    def shoot_page(self, name, pdf):
        if folder := os.environ.get("XLCHROM_SCREENSHOTS"):
            subprocess.run(
                ["pdftoppm", "-png", "-r", "80", "-singlefile", pdf, Path(folder) / f"ru-{name}"], check=True
            )

    def dialog_text(self):
        return self.calc("result = dialog_text()")

    def press_and_cancel(self, button):
        """Back out of whatever it asks."""
        self.calc(PRESS, button=button)
        while self.calc("result = not done.wait(0.1)"):
            for window in set(self.user.windows(".")) - set(self.user.windows("LibreOffice Calc$")):
                self.user("windowfocus", window, "mousemove", "--window", window, 20, 20, "key", "Escape")
