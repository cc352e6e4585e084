"""The buttons' desk on the model of Excel."""

from tests.support.desks import ScriptedUser
from tests.support.excel_model import TRIPS, Excel
from xladdin.buttons import press
from xladdin.excel import udfs
from xladdin.excel.book import ExcelBook
from xladdin.excel.desk import ExcelDesk


class ModelDesk(ScriptedUser):
    """Excel with one workbook open. Each press has a desk of its own, as in the add-in."""

    def __init__(self, path):
        super().__init__()
        self.excel = Excel()
        self.workbook = self.excel.open(path)

    @property
    def book(self):
        return ExcelBook(self.excel.application.ActiveWorkbook)

    def press(self, button, *answers):
        """Gives the calls that it made."""
        desk, self.answers = ExcelDesk(self.excel.application), list(answers)
        for name in ("tell", "confirm", "choose", "ask", "pick_files", "pick_folder", "pick_target"):
            setattr(desk, name, getattr(self, name))
        desk.choose_with = lambda prompt, options, chosen, picture: self.choose(prompt, options)
        TRIPS.clear()
        press(button, desk, udfs.BOOKS)
        return list(TRIPS)

    def before_save(self):
        """Gives the calls that it made."""
        udfs.BOOKS[name := self.workbook.Name].head = "in use"
        TRIPS.clear()
        udfs.before_save(name, self.excel.application)
        return list(TRIPS)
