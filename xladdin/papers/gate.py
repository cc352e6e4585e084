"""The one gate before every paper, copy, register row and upload, from a button or a command.

`admit` examines one workbook, and `conflicts.py` several that go out together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import CellError
from pyfuncs.history import other_verifications
from pyfuncs.i18n import _
from pyfuncs.rules.model import is_a_reason
from workbooks.vocabulary import SERVICE_SHEET, longest_interval
from xladdin.book import Book, date_of, text_of, value_of
from xladdin.book.record import read_record
from xladdin.commands.entries.decisions import lapsed_reasons
from xladdin.commands.entries.inputs import rules_of
from xladdin.commands.entries.lifetimes import entries_words, of_another_instrument
from xladdin.commands.legacy import results as legacy
from xladdin.commands.structure.description import findings_in, form_in, is_described
from xladdin.commands.structure.detectors import about, detectors_in
from xladdin.commands.verdict.check_table import own_rows
from xladdin.commands.verdict.issue_log import was_issued
from xladdin.commands.verdict.measured import Measured
from xladdin.commands.verdict.results import Results, read_results, remaining
from xladdin.file import FileBook
from xladdin.papers.audit import Discrepancy, audit, is_verdict_rewritten
from xladdin.papers.composition import lost_forms
from xladdin.papers.documents import draft_gaps, due_papers
from xladdin.papers.form_contents import form_warnings, hiding_names, printed_cells
from xladdin.papers.joined_workbooks import changed_companions, lost_companions

_MOST_LINES = 12
_USUAL_MONTHS = 12


class UnfinishedError(WorkbookError):
    """The verification has no verdict yet."""


@dataclass(frozen=True)
class Clearance:
    """What the gate found. If there are `objections`, nothing may be issued."""

    results: Results
    objections: list[str]
    warnings: list[str]


def admit(book: FileBook, path: Path, needs_verdict: bool = False, is_live: bool = False) -> Clearance:
    """Refuse a workbook that is not fit to go out. It is recalculated in memory, and `path` is where it is kept."""
    with book.named_errors():
        clearance = examine(book, path, needs_verdict, is_live)
        refuse(clearance.objections)
    return clearance


def refuse(lines: Sequence[str]) -> None:
    if lines:
        raise WorkbookError("\n".join(lines[:_MOST_LINES]))


def examine(book: FileBook, path: Path, needs_verdict: bool = False, is_live: bool = False) -> Clearance:
    """Like `admit`, but the objections are returned. Only a damaged, stale or unfinished workbook is refused at once.

    Unless `needs_verdict` is set, an unfinished workbook may go out, since its papers say that it is unfinished.
    """
    if needs_verdict and book.locate("verdict_code") is None:
        raise WorkbookError(_("it is not a verification's workbook."))
    findings, limits = audit(book, is_live, for_papers=True)
    typed = [one for one in findings if one.kind == "typed"]
    if faults := [one for one in findings if one not in typed]:
        first = min(faults, key=lambda one: one.where.startswith(f"{SERVICE_SHEET}!"))
        shown = [*typed[:_MOST_LINES], first]
        if first.kind == "stale":
            shown.append(Discrepancy("stale", "", _("Press «Пересчитать», or run `xlchrom calc`.")))
        raise _fails_the_check(shown)
    results = read_results(book)
    if book.locate("verdict_code") is None:
        return Clearance(results, [], [])
    if needs_verdict and results.verdict == "incomplete":
        missing = (one for one in results.every_check.values() if one.status == "missing")
        left = remaining(book) or [f"{one.title} ({one.cell}): {one.words or '—'}" for one in missing]
        left += [one.line for one in typed if not any(one.where in words for words in left)]
        raise UnfinishedError("\n".join([_("The verification is not complete. What remains:"), *left[:_MOST_LINES]]))
    if typed and (is_verdict_rewritten(book) or not (is_described(book) or legacy.tells_of_typing(book))):
        raise _fails_the_check(typed[:_MOST_LINES])  # the paper would not say so
    if results.verdict == "incomplete":
        return Clearance(results, [], [one.line for one in typed][:_MOST_LINES])
    warnings = [*_warnings(book, results), *lost_companions(book, path.parent), *(one.line for one in typed), *limits]
    objections = [*lost_forms(book), *_printed_errors(book), *against_the_verdict(book, path), *wrong_details(book)]
    objections += _percentages(book)
    return Clearance(results, objections, warnings[:_MOST_LINES])


def _fails_the_check(findings: Sequence[Discrepancy]) -> WorkbookError:
    return WorkbookError(
        _("the workbook fails `xlchrom check`: {text}").format(text="\n".join(one.line for one in findings))
    )


def _percentages(book: FileBook) -> Iterator[str]:
    """A spreadsheet keeps a typed «3,5%» as 0.035, which a lab's own check would be judged and reported by."""
    cells = dict.fromkeys(row["value"] for detector in detectors_in(book) for row in own_rows(detector))
    for cell in (one for one in cells if book.has_percent_format(one) and isinstance(book.read(one)[0][0], float)):
        message = _(
            "{cell} is formatted as a percentage, so it holds a hundredth of what it shows. Give it the format of a "
            "plain number, and type the value without «%»."
        )
        yield message.format(cell=cell)


def _printed_errors(book: FileBook) -> Iterator[str]:
    printed = {title for titles in due_papers(book).values() for title in titles} if is_described(book) else ()
    yield from hiding_names(book, list(printed))
    cells = (cell for title in printed for cell in printed_cells(book, title))
    if cell := min((cell for cell in cells if isinstance(book.read(cell)[0][0], CellError)), default=None):
        message = _("{cell} would be printed with an error. Mend or erase its formula.").format(cell=cell)
        advice = _("If the cell shows no error in Excel or Calc, press «Оформить» there.")
        yield f"{message} {advice}" if cell in book.calculation.unsupported else message


def against_the_verdict(book: Book, path: Path) -> list[str]:
    """Reasons why the verdict on the workbook's sheets does not hold."""
    found = changed_companions(book, path.parent)
    if is_described(book) or read_results(book).verdict == "incomplete" or was_issued(book):
        return found
    return [*found, *_unseen_by_old_sheets(book)]


def wrong_details(book: Book) -> list[str]:
    """Wrong details that the workbook's papers would state: dates, the interval, or another instrument's entries."""
    found: list[str] = []
    if read_results(book).verdict == "incomplete":
        return found
    if (day := date_of(book, "verified_on")) and day > date.today():
        found.append(
            _("The verification is dated {day:%d.%m.%Y}, which is still to come. Correct the date.").format(day=day)
        )
    for key in (key for key in rules_of(book) if key.endswith("_year")):
        if day and (year := text_of(book, key)).isdecimal() and int(year) > day.year:
            message = _("{cell} has the year {year}, which is after the verification. Correct the year or the date.")
            found.append(message.format(cell=book.locate(key), year=year))
    months, longest = value_of(book, "interval_months"), longest_interval(_stated_months(book))
    if months not in (None, "") and months not in range(1, longest + 1):
        message = _("The interval between verifications is «{text}». Enter it in whole months, from 1 to {most}.")
        found.append(message.format(text=text_of(book, "interval_months"), most=longest))
    if stale := of_another_instrument(book, read_record(book), {}):
        message = _("These came with the workbook of another serial number: {entries}. Correct or erase them.")
        found.append(message.format(entries=entries_words(stale)))
    return found


def _stated_months(book: Book) -> int:
    return form_in(book).procedure.interval_months if is_described(book) else _USUAL_MONTHS


def _unseen_by_old_sheets(book: Book) -> Iterator[str]:
    """Faults that the current rules would find, but the formulas of formats 1 and 2 do not."""
    for doubt in read_results(book).doubts:
        if doubt.reason and not is_a_reason(doubt.reason):
            yield _("«{reason}» does not explain the doubt «{text}». Say in words why the data are right.").format_map(
                vars(doubt)
            )
    for key in lapsed_reasons(book, rules_of(book), read_record(book)):
        yield _(
            "The reason {key} was given for another finding, so it no longer counts. If the data are right, give a new "
            "reason."
        ).format(key=key)
    for past in other_verifications(read_record(book), text_of(book, "serial"), date_of(book, "verified_on")):
        if Measured.of(book).is_in(past.fingerprint):
            yield _(
                "These recordings were counted in the verification of {day}. Load the files of the present "
                "verification."
            ).format(day=past.day)


def _warnings(book: FileBook, results: Results) -> Iterator[str]:
    if gaps := draft_gaps(book):
        yield _("The document is headed «ПРОЕКТ» (draft), since these are blank: {gaps}.").format(gaps=gaps)
    for paper, titles in due_papers(book).items() if is_described(book) else ():
        yield from form_warnings(book, paper, titles)
    for detector in detectors_in(book):
        if remarks := findings_in(detector).get("unprinted_remarks"):
            yield about(detector, _("For the signer, and not printed: {remarks}.").format(remarks=remarks))
    if results.verdict != "pass" or "interval_months" not in rules_of(book):
        return
    if date_of(book, "verified_on") and not text_of(book, "interval_months"):
        yield _("The certificate has no last valid day, since the interval is blank.")
    elif text_of(book, "interval_months") not in ("", str(stated := _stated_months(book))):
        message = _("The certificate holds for {months} months, and not the usual {usual}. Check the interval.")
        yield message.format(months=text_of(book, "interval_months"), usual=stated)
