"""A spreadsheet program for the buttons: closed files as its workbooks, and a script as its user."""

from pathlib import Path

from tests.support.office import convert
from xladdin.book.open_books import OpenBooks
from xladdin.buttons import press
from xladdin.file import FileBook


class OpenFile(FileBook):
    """The LiveBook protocol over the closed-file host."""

    selected = shown = None
    blocks = ()

    def attach(self, books):
        self.reasons = books[self.key()].reasons
        return self

    def key(self):
        return self.label

    def path(self):
        return Path(self.label)

    def active_cell(self):
        return self.selected

    def selection(self):
        return self.blocks

    def recalculate(self):
        super().recalculate()
        self.reasons.update(dict.fromkeys(map(str, self.calculation.problems.values())))

    def recalculate_cell(self, cell):
        super().recalculate()
        if cell in self.calculation.problems:
            self.reasons[str(self.calculation.problems[cell])] = None

    def show(self, cell):
        self.shown = cell

    def save(self, path=None):
        super().save(path or self.path())

    def save_copy(self, path):
        self.save(path)

    def export_pdf(self, path, omitted):
        copy = FileBook(self.package.zipped())
        copy.hide(omitted)
        copy.save(path.with_suffix(".xlsx"))
        convert(path.with_suffix(".xlsx"), "pdf", path.parent).rename(path)


class ScriptedUser:
    """Answers dialogs in order. For a list, an answer is a piece of the wanted option's text."""

    def __init__(self):
        self.answers, self.asked, self.told, self.problems = [], [], [], []

    def _next(self, prompt):
        self.asked.append(prompt)
        assert self.answers, f"an unexpected dialog: {prompt}"
        return self.answers.pop(0)

    def tell(self, text, is_problem):
        (self.problems if is_problem else self.told).append(text)

    def confirm(self, question):
        return self._next(question)

    def choose(self, prompt, options):
        wanted = self._next(prompt)
        assert not wanted or any(wanted in option for option in options), (prompt, options)
        return wanted and next(place for place, option in enumerate(options) if wanted in option)

    def ask(self, prompt, default):
        answer = self._next(prompt)
        return default if answer is ... else answer

    def pick_files(self, title, many):
        return self._next(title) or []

    def pick_folder(self, title):
        return self._next(title)

    def pick_target(self, title, suggestion):
        answer = self._next(title)
        return suggestion if answer is ... else answer


class FileDesk(ScriptedUser):
    """`offered` is the last list: its options, the one that was selected, and its picture."""

    def choose_with(self, prompt, options, chosen, picture):
        self.offered = options, chosen, picture
        if self.answers[:1] == [...]:
            return self._next(prompt) and chosen
        return self.choose(prompt, options)

    def tick(self, prompt, options, ticked):
        """An answer lists a piece of each option that is to be ticked."""
        if (wanted := self._next(prompt)) is ...:
            return list(ticked)
        return wanted and [place for place, option in enumerate(options) if any(one in option for one in wanted)]

    def let_go(self, book):
        self.book = None

    def notify(self, text):
        self.told.append(text)
        self.notified = text

    def progress(self, text, share):
        self.shares.append(share)

    def start_in(self, folder):
        self.started = folder

    def version(self):
        return "files"

    def open_names(self):
        return [self.book.path().name] if self.book else []

    def print_file(self, path):
        return convert(path, "pdf", path.parent)

    def __init__(self):
        super().__init__()
        self.books, self.book, self.shares, self.started = OpenBooks(), None, [], None

    def active_book(self):
        return self.book

    def open_book(self, path):
        self.book = OpenFile(path.read_bytes(), str(path)).attach(self.books)
        return self.book

    def press(self, button, *answers, fails=False):
        """What the user was told last."""
        self.answers, self.asked, self.told, self.problems = list(answers), [], [], []
        press(button, self, self.books)
        assert (self.answers, len(self.problems)) == ([], int(fails)), self.problems
        return "".join(self.problems + self.told)
