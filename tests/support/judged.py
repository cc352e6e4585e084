"""Workbooks that are filled and judged in memory, which takes a third of a command's time."""

from pyfuncs.peaks.naming import PeakName
from pyfuncs.roles import Role
from tests.support.jobs import GAS_SETTINGS
from workbooks.procedures import find_procedure
from xladdin.book import Area, value_of, values_of
from xladdin.commands.filling import Filling, fill
from xladdin.commands.signals.loading import LoadOptions, read_layers
from xladdin.commands.verdict.results import Results, read_results
from xladdin.file.templates import blank_book


class Judged(Results):
    """The results of one calculation. `named` and `texts` read the `book` as it is now."""

    @classmethod
    def of(cls, book):
        results = cls(**vars(read_results(book)))
        results.book = book
        return results

    def then(self, typed=(), roles=(), **settings):
        return changed(self.book, typed, roles, **settings)

    def having(self, status):
        return {key for key, check in self.checks.items() if check.status == status}

    @property
    def blocking(self):
        return {one.id for one in self.doubts if one.blocking}

    def value(self, key):
        return self.checks[key].value

    def named(self, name):
        """A value, or a list for a range."""
        area = self.book.locate(name)
        return values_of(self.book, name) if area.height * area.width > 1 else value_of(self.book, name)

    def texts(self, title):
        sheet = self.book.sheet(title)
        return "\n".join(cell for cell in map(sheet.value, sheet.cells) if isinstance(cell, str))


def filled(book, roles=(), peaks=(), settings=(), afresh=False):
    texts = {key: str(value) for key, value in dict(settings).items() if value is not None}
    fill(book, Filling(dict(roles), peaks=peaks, settings=texts, afresh=afresh))
    return Judged.of(book)


def changed(book, typed=(), roles=(), **settings):
    """`typed` goes straight into cells, by name or by (name, rows down, columns right). Then the book is filled."""
    for place, value in dict(typed).items():
        name, down, right = (place, 0, 0) if isinstance(place, str) else place
        area = book.locate(name)
        book.write(Area(area.sheet, area.row + down, area.column + right), [[value]])
    return filled(book, roles, settings=settings)


_LAYERS = {}


def _read(path):
    """A file or a folder. The same names and contents are read only once."""
    files = sorted(path.iterdir()) if path.is_dir() else [path]
    key = tuple((file.name, file.read_bytes()) for file in files)
    if key not in _LAYERS:
        _LAYERS[key] = read_layers([path], LoadOptions(), [])
    return _LAYERS[key]


def judged(job, procedure="stb-1287", detector="ПИД", peak_s=60, **changes):
    """A GasJob's files and settings, as its `verify` gives them to the command."""
    procedure = find_procedure(procedure)
    paths = {Role.SERIES: job.series, Role.REPEAT: job.repeat, Role.NOISE: job.noise}
    roles = {role: _read(path) for role, path in paths.items() if path}
    settings = GAS_SETTINGS | {"detector": procedure.detector(detector).name} | changes
    return filled(blank_book(procedure), roles, [PeakName("пропан", peak_s)], settings)
