"""What a job tells of a workbook: its results, its runs and the warnings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from xladdin.book import Book, text_of
from xladdin.commands.listings.history import last_year
from xladdin.commands.verdict.results import Identity, Results, read_results
from xladdin.commands.verdict.run_rows import RunRow, read_runs
from xladdin.file.backups import renamed_as_outdated
from xladdin.papers.gate import against_the_verdict, wrong_details


@dataclass(frozen=True)
class Report:
    path: Path
    results: Results
    warnings: list[str]
    pdf: Path | None = None
    text: Path | None = None
    outdated_pdf: Path | None = None
    runs: Sequence[RunRow] = ()
    identity: Identity = field(default_factory=Identity)
    last_year: Mapping[str, float] = field(default_factory=dict)
    found: Sequence[str] = ()
    """What was found in a folder, a line for each role."""

    @property
    def all_warnings(self) -> list[str]:
        return self.warnings + ([renamed_as_outdated(self.outdated_pdf)] if self.outdated_pdf else [])


def report_of(book: Book, path: Path, warnings: list[str]) -> Report:
    """The workbook's report. Its warnings include what the gate would refuse later, so the user hears of it at once."""
    results, is_verification = read_results(book), book.locate("verdict_code") is not None
    warnings = [*warnings, *(wrong_details(book) if is_verification else ())]
    if is_verification and (changed := against_the_verdict(book, path)):
        words = text_of(book, "word_incomplete") or "поверка не завершена"
        results, warnings = replace(results, verdict="incomplete", words=words), [*warnings, *changed]
    return Report(
        path, results, warnings, runs=read_runs(book), identity=Identity.of(book), last_year=last_year(book, results)
    )
