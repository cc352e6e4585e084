"""Trips from Excel to Python in a full recalculation of each filled template, now and in the release.

    python benchmarks/excel_trips.py [--wine]

The calls are those that the closed-file host meets. In the release each is a trip. Today's go through the add-in's VBA
in an interpreter. With --wine the trips go through xlwings' real DLL and COM server, and only they are timed.
"""

import pickle
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any

from released import ROOT, checkouts, importing

_RELEASES_CALLS = """
import pickle, sys
from pathlib import Path
from xladdin.demo import run_demo
from xladdin.file import FileBook, engine
path, calls, call = run_demo(Path(sys.argv[1]), sys.argv[2]).path, [], engine.call
engine.call = lambda name, context, arguments: calls.append((name, arguments)) or call(name, context, arguments)
FileBook.open(path).recalculate()
sys.stdout.buffer.write(pickle.dumps(calls))
"""


def time_each(excel: Any, pc: Any, calls: list[tuple[str, list[object]]]) -> float:
    """Of the release's calls, each sent on its own. The server has the workbook's store already."""
    from pyfuncs.functions import FUNCTIONS, CellError

    workbook, pc.waited_s = excel.application.ActiveWorkbook, 0.0
    where = (workbook.Name, workbook.Worksheets.Item("xlchrom_store").Range("A1").Value2, "")
    for name, arguments in calls:
        plain = (
            tuple(map(tuple, one)) if isinstance(one, list) else None if isinstance(one, CellError) else one
            for one in arguments
        )
        excel.server.send(FUNCTIONS[name.upper()].name, (where, *plain))
    return float(pc.waited_s)


def main() -> None:
    sys.path.insert(0, str(ROOT))
    from workbooks.procedures import shipped_ids
    from xladdin.jobs.demo import run_demo

    trips, model, wine = (import_module(f"tests.support.{name}") for name in ("trips", "excel_model", "wine"))
    with ExitStack() as stack:
        folder, pc = Path(stack.enter_context(tempfile.TemporaryDirectory())), None
        release = checkouts(folder)[1]
        if "--wine" in sys.argv:
            pc = stack.enter_context(wine.windows_pc(folder))
            pc.run(pc.setup, "/S", timeout=600)
        excel = stack.enter_context(wine.excel_on(pc, folder, 3000)) if pc else model.Excel()
        for name in shipped_ids():
            command = [sys.executable, "-P", "-c", _RELEASES_CALLS, str(folder / "old"), name]
            old = pickle.loads(subprocess.run(command, env=importing(release), capture_output=True, check=True).stdout)
            calls = trips.calls_of(path := run_demo(folder, name).path)
            excel.server.calls.clear()
            before = pc.waited_s if pc else 0.0
            differing, count = trips.replayed(excel, path, calls), len(excel.server.calls)
            line = f"{name}: {len(old)} trips then; {count} now, for {len(calls)} calls"
            line += f" ({count / len(old):.0%}); {len(differing)} differ"
            print(
                line + (f"; {pc.waited_s - before:.1f} s now, {time_each(excel, pc, old):.1f} s then" if pc else ""),
                flush=True,
            )


if __name__ == "__main__":
    main()
