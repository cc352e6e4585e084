"""A workbook's results, for a person or as JSON."""

from collections.abc import Sequence
from textwrap import shorten

from pyfuncs.i18n import N_, _, speaks_russian
from pyfuncs.rules.model import REASON_PREFIX
from xladdin.cli.output import complain, figure, print_json, print_table, say
from xladdin.commands.verdict.results import Results
from xladdin.commands.verdict.run_rows import RunRow
from xladdin.jobs.report import Report

_STATUS_COLORS = {"pass": "", "fail": "bright_red", "missing": "yellow", "info": "bright_black"}
_VERDICTS = {"pass": N_("pass"), "fail": N_("fail"), "incomplete": N_("incomplete")}


def print_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings:
        complain(_("Warning: {text}").format(text=warning))


def print_report(report: Report, as_json: bool = False) -> None:
    results = report.results
    print_warnings(report.all_warnings)
    if as_json:
        print_warnings([text for text in (results.faults, results.remarks) if text])
        print_json(results.as_json())
        return
    for line in report.found:
        say(line)
    for detector in results.each_detector if results.checks else ():
        _print_detector(detector, report.runs, detector.name if results.detectors else "")
    if results.checks:
        say(_("Verdict: {words} ({code})").format(words=results.words, code=_(_VERDICTS[results.verdict])))
    if results.simulated:
        say(_("The chromatograms are simulated: this workbook is not for signing."))
    say(_("Workbook: {path}").format(path=report.path.absolute()))
    if report.text:
        say(f"METRO: {report.text.absolute()}")
    if report.pdf:
        say(f"PDF: {report.pdf.absolute()}")


def _print_detector(results: Results, runs: Sequence[RunRow], name: str) -> None:
    """Print one detector's checks and findings. `name` is empty unless the workbook has several detectors."""
    if name:
        say(_("Detector {name}: {words}").format(name=name, words=results.words))
    checks = results.checks.values()
    print_table(
        (_("Check"), _("Value"), _("Limit"), _("Unit"), _("Result")),
        (
            (
                shorten(one.title, 70, placeholder="…"),
                figure(one.value, one.limit),
                figure(one.limit),
                one.unit,
                one.words,
            )
            for one in checks
        ),
        (_STATUS_COLORS[one.status] for one in checks),
    )
    say()
    roles = {run.layer: f"{'Повтор' if run.series == 'repeat' else 'Ввод'} № {run.number}" for run in runs}
    for number, note in results.run_notes.items():
        is_known = speaks_russian() and number in roles
        say(f"{roles[number]}: {note}" if is_known else _("Layer {number}: {note}").format(number=number, note=note))
    if results.faults:
        say(_("Faults in the data: {text}").format(text=results.faults))
    for doubt in (one for one in results.doubts if one.kind == "doubt"):
        answered, asked = (
            _("{text}; the reason: {reason}"),
            _("Doubt: {text}. If the data are right all the same, say why: --set {key}=…"),
        )
        key = (f"{name.replace(' ', '')}:" if name else "") + REASON_PREFIX + doubt.id
        say(answered.format_map(vars(doubt)) if doubt.reason else asked.format(text=doubt.text, key=key))
    if results.remarks:
        say(_("Remarks: {text}").format(text=results.remarks))
    if name:
        say()
