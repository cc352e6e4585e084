"""A verification's result for a script. pandas loads when a table is first asked for."""

from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from xladdin.commands.verdict.results import Doubt
from xladdin.jobs.report import Report

if TYPE_CHECKING:
    import pandas as pd

_RUN_COLUMNS = ["series", "number", "layer", "file", "injected", "used", "note"]


@dataclass(frozen=True, repr=False)
class Result:
    """The result of a verification. `papers` are the PDFs that `issue` wrote."""

    report: Report
    papers: tuple[Path, ...] = ()

    def __repr__(self) -> str:
        return f"<Result: {self.verdict}, {self.path.name}>"

    @property
    def verdict(self) -> str:
        """pass, fail or incomplete."""
        return self.report.results.verdict

    @property
    def name(self) -> str:
        """The first detector's name, as it is printed."""
        return self.report.results.name

    @cached_property
    def detectors(self) -> list["Result"]:
        """A Result for each detector, with its own name, verdict and tables.

        This result's tables are the first one's.
        """
        report, runs = self.report, self.report.runs
        own = ((one, [run for run in runs if run.detector == one.name]) for one in report.results.each_detector)
        return [Result(replace(report, results=results, runs=rows)) for results, rows in own]

    @property
    def path(self) -> Path:
        return self.report.path

    @property
    def pdf(self) -> Path | None:
        return self.report.pdf

    @property
    def warnings(self) -> list[str]:
        return self.report.all_warnings

    @property
    def simulated(self) -> bool:
        return self.report.results.simulated

    @cached_property
    def checks(self) -> "pd.DataFrame":
        """By check: value, unit, limit and status, as `--json` gives them. An unknown number is NaN."""
        import pandas as pd

        checks = self.report.results.checks
        rows = [one.as_json() for one in checks.values()]
        table = pd.DataFrame(rows, pd.Index(list(checks), name="check"), ["value", "unit", "limit", "status"])
        return table.astype({"value": "float64", "limit": "float64"})

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row for each loaded run of both series, with its figures as the sheet has them."""
        import pandas as pd

        own = (run for run in self.report.runs if run.detector == self.name)
        rows = [{key: getattr(run, key) for key in _RUN_COLUMNS} | run.figures for run in own]
        return pd.DataFrame(rows, columns=None if rows else [*_RUN_COLUMNS, "time_s", "height", "area"])

    @cached_property
    def doubts(self) -> "pd.DataFrame":
        """A row for each rule that applies: id, kind, blocking, text and reason."""
        import pandas as pd

        doubts = self.report.results.doubts
        index = pd.Index([one.id for one in doubts], name="rule")
        table = pd.DataFrame(map(asdict, doubts), index, [field.name for field in fields(Doubt)])
        return table.astype({"blocking": "bool"})
