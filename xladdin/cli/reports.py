"""A workbook's results and a file's contents, for a person or as JSON."""

from collections.abc import Sequence
from textwrap import shorten

from pyfuncs import find_peaks
from pyfuncs.i18n import N_, _, speaks_russian
from pyfuncs.peaks import Peak
from pyfuncs.peaks.coarse import sampling_warning
from pyfuncs.readers import Channel, Run
from pyfuncs.rules.model import REASON_PREFIX
from xladdin.cli.output import complain, figure, print_json, print_table, say
from xladdin.commands.results import Results
from xladdin.commands.run_rows import RunRow
from xladdin.jobs.operations import Report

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
    """It has a `name` where there are several."""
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
        answered, asked = _("{text}; the reason: {reason}"), _("If «{text}» is right, say why: --set {key}=…")
        key = f"{name.replace(' ', '')}:" * bool(name) + REASON_PREFIX + doubt.id
        say(answered.format_map(vars(doubt)) if doubt.reason else asked.format(text=doubt.text, key=key))
    if results.remarks:
        say(_("Remarks: {text}").format(text=results.remarks))
    if name:
        say()


def _peak_json(peak: Peak) -> dict[str, object]:
    return {key: getattr(peak, key) for key in ("time_s", "height", "area", "half_width_s", "start_s", "end_s")}


def _channel_json(channel: Channel, peaks: Sequence[Peak]) -> dict[str, object]:
    trace = channel.trace
    return {
        "name": channel.name,
        "unit": trace.unit,
        "n_points": len(trace),
        "t_first_s": trace.t0_s,
        "t_last_s": trace.t_last_s,
        "min": float(trace.signal.min()),
        "max": float(trace.signal.max()),
        "peaks": [_peak_json(peak) for peak in peaks],
        "file_peaks": [_peak_json(peak) for peak in channel.file_peaks],
    }


def print_run(run: Run, as_json: bool) -> None:
    found = [find_peaks(channel.trace) for channel in run.channels]
    coarse = ((one.name, sampling_warning(one.trace, peaks)) for one, peaks in zip(run.channels, found, strict=True))
    print_warnings([*run.warnings, *(f"{name}: {text}" for name, text in coarse if text)])
    if as_json:
        injected = run.injected and run.injected.isoformat()
        channels = list(map(_channel_json, run.channels, found))
        runs = {"runs": [{"unit": one.unit, "peaks": list(map(_peak_json, one.peaks))} for one in run.injections]}
        facts = {"format": run.format, "sample": run.sample, "injected": injected, "channels": channels}
        print_json(facts | runs if run.injections else facts)
        return
    heading = _("Format: {format}. Sample: {sample}. Injected: {injected}.")
    say(heading.format(format=run.format, sample=run.sample or "—", injected=run.injected or "—"))
    if run.injections:
        say(
            _("Runs: {count}, in {unit}.").format(
                count=len(run.injections), unit=run.injections[0].unit or _("no stated unit")
            )
        )
        _print_peaks([peak for one in run.injections for peak in one.peaks])
    for channel, ours in zip(run.channels, found, strict=True):
        trace = channel.trace
        say()
        say(
            _(
                "Channel {name}: {points} points from {first:g} to {last:g} s, signal from {low:g} to {high:g} {unit}"
            ).format(
                name=channel.name,
                points=len(trace),
                first=trace.t0_s,
                last=trace.t_last_s,
                low=trace.signal.min(),
                high=trace.signal.max(),
                unit=trace.unit or f"({_('no stated unit')})",
            )
        )
        for title, peaks in (
            (_("Peaks found: {count}"), ours),
            (_("Peaks in the file: {count}"), channel.file_peaks),
        ):
            say(title.format(count=len(peaks)))
            if peaks:
                _print_peaks(peaks)


def _print_peaks(peaks: Sequence[Peak]) -> None:
    print_table(
        (_("Time, s"), _("Height"), _("Area"), _("Half-width, s")),
        ([figure(value) for value in (p.time_s, p.height, p.area, p.half_width_s)] for p in peaks),
    )
