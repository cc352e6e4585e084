"""Calls from Python into Excel's object model, for a save and for «Оформить». Each of them crosses processes.

    python benchmarks/excel_calls.py

They are counted in the tests' model of Excel. «Оформить» ends in a save, whose calls are added to its own.
"""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

from released import ROOT
from timing import report

_DEMOS = (("stb-1287", ["FID"]), ("shimadzu-i-series", ["RID-20A"]), ("stb-1287", ["FID", "TCD", "FID", "TCD", "FID"]))


def main() -> None:
    sys.path.insert(0, str(ROOT))
    from xladdin.jobs.demo import run_demo

    for procedure, detectors in _DEMOS:
        with tempfile.TemporaryDirectory() as scratch:
            desk = import_module("tests.support.excel_desk").ModelDesk(
                run_demo(Path(scratch), procedure, detectors).path
            )
            name, saving = f"{procedure} with {len(detectors)} detector(s)", desk.before_save()
            report(f"{name}, a save", len(saving), most=200)
            report(f"{name}, writes in it", sum(call.endswith("=") for call in saving), most=0)
            report(f"{name}, «Оформить»", len(desk.press("issue")) + len(desk.before_save()), most=2000)
            assert not desk.problems, desk.problems


if __name__ == "__main__":
    main()
