"""Trips from Excel to Python for each filled template: in a full recalculation, and after typing each input.

    python benchmarks/excel_trips.py

The calls are those that the closed-file host meets. They go through the add-in's VBA in an interpreter, each
checkout's through its own.
"""

import re
import sys
import tempfile
from collections import defaultdict
from importlib import import_module
from pathlib import Path

from released import RELEASE, ROOT, checkouts, printed_number
from timing import report

_FULL_RECALCULATION = """
import sys
from pathlib import Path
from tests.support.excel_model import Excel
from tests.support.trips import calls_of, replayed
from xladdin.jobs.demo import run_demo
path, excel = run_demo(Path(sys.argv[1]), sys.argv[2]).path, Excel()
assert replayed(excel, path, calls_of(path)) == []
print(len(excel.server.calls))
"""
_MOST_FOR_AN_INPUT = 2


def trips_after_typing(folder: Path, name: str) -> dict[int, list[str]]:
    """The inputs, grouped by how many trips a new value causes. One mark, reason or numbered means stands for all."""
    from workbooks.vocabulary import InputKind
    from xladdin.book import value_of
    from xladdin.commands.entries.inputs import rules_of
    from xladdin.file import FileBook
    from xladdin.jobs.demo import run_demo

    trips, model = (import_module(f"tests.support.{module}") for module in ("trips", "excel_model"))
    path, excel, found = run_demo(folder, name).path, model.Excel(), defaultdict(list)
    known, rules, caller = trips.calls_of(path), rules_of(FileBook.open(path)), trips.opened(excel, path)
    trips.replayed(excel, path, known, caller)
    for key in {re.sub(r"_\d.*|(?<=^reason).*", "", key): key for key in reversed(rules)}.values():
        book, rule = FileBook.open(path), rules[key]
        old, cell = value_of(book, key), book.locate(key)
        others = [choice for choice, *_spellings in rule.choices if choice != old]
        number = old + 1 if isinstance(old, float) else 20.0
        assert cell
        book.write(cell.corner, [[others[0] if others else "новое" if rule.kind is InputKind.TEXT else number]])
        book.save(typed := folder / "typed.xlsx")
        calls = [call for call in trips.calls_of(typed) if call not in known or call[0].name == "CheckData"]
        excel.server.calls.clear()
        trips.replayed(excel, path, calls, caller)
        found[len(excel.server.calls)].append(key)
    return dict(sorted(found.items()))


def main() -> None:
    sys.path.insert(0, str(ROOT))
    from workbooks.procedures import find_procedure, shipped_ids

    with tempfile.TemporaryDirectory() as scratch:
        roots = checkouts(folder := Path(scratch))
        for name in (one for one in shipped_ids() if not find_procedure(one).report):  # the release has no others
            ours, theirs = (
                printed_number(root, _FULL_RECALCULATION, str(folder / root.name / "demo"), name) for root in roots
            )
            report(f"{name}, a full recalculation", ours, f"{RELEASE}: {theirs:.0f}", most=theirs)
        for name in ("stb-1287", "shimadzu-i-series"):
            for count, keys in trips_after_typing(folder, name).items():
                listed = ", ".join(keys) if count > _MOST_FOR_AN_INPUT else f"{len(keys)} inputs"
                report(f"{name}, typing", count, listed, most=_MOST_FOR_AN_INPUT)


if __name__ == "__main__":
    main()
