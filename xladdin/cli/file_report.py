"""What `xlchrom read` prints of an instrument's file."""

from collections.abc import Sequence

from pyfuncs.i18n import _
from pyfuncs.peaks import Peak, find_peaks
from pyfuncs.peaks.undersampling import sampling_warning
from pyfuncs.readers import Channel, DataFile, Injection
from pyfuncs.readers.channels import offered_channels
from pyfuncs.readers.selection import run_numbers
from xladdin.cli.output import figure, print_json, print_table, say
from xladdin.cli.reports import print_warnings


def _peak_json(peak: Peak) -> dict[str, object]:
    keys = ("time_s", "height", "area", "half_width_s", "start_s", "end_s", "name")
    return {key: getattr(peak, key) for key in keys}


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


def _run_json(number: int, run: Injection) -> dict[str, object]:
    """One run as JSON. `unit` and `peaks` are those of its first signal."""
    signals = [
        {"name": one.signal_name, "unit": one.trace.unit, "peaks": list(map(_peak_json, one.file_peaks))}
        for one in run.channels
    ]
    facts = {"number": number, "sample": run.sample, "injected": run.injected and run.injected.isoformat()}
    return facts | {"unit": run.unit, "peaks": list(map(_peak_json, run.peaks)), "signals": signals}


def print_file(file: DataFile, as_json: bool) -> None:
    found = {one.trace: find_peaks(one.trace) for one in file.channels}
    said = ((one, (*one.warnings, sampling_warning(one.trace, found[one.trace]))) for one in file.channels)
    print_warnings([*file.warnings, *(f"{one.name}: {text}" for one, texts in said for text in texts if text)])
    ions, numbers = offered_channels(file)[len(file.signal_names) :], run_numbers(file.injections)
    is_sequence = len(file.injections) > 1 or not file.has_signals
    if as_json:
        facts = {"format": file.format, "sample": file.sample, "injected": file.injected and file.injected.isoformat()}
        channels = [_channel_json(one, found[one.trace]) for one in file.channels]
        runs = {"runs": list(map(_run_json, numbers, file.injections))} if is_sequence else {}
        print_json(facts | {"channels": channels, "ions": ions, "left_out": file.left_out} | runs)
        return
    heading = _("Format: {format}. Sample: {sample}. Injected: {injected}.")
    say(heading.format(format=file.format, sample=file.sample or "—", injected=file.injected or "—"))
    if not file.has_signals:
        unit = file.all_channels[0].trace.unit or _("no stated unit")
        say(_("Runs: {count}, in {unit}.").format(count=len(file.injections), unit=unit))
        _print_results(file, numbers)
    for number, run in zip(numbers, file.injections if file.has_signals else (), strict=False):
        if is_sequence:
            line = _("Run {number}. Sample: {sample}. Injected: {injected}.")
            say("\n" + line.format(number=number, sample=run.sample or "—", injected=run.injected or "—"))
        for channel in run.channels:
            _print_channel(channel, found[channel.trace])
    if ions:
        say("\n" + _("The strongest ions, for --channel: {ions}.").format(ions=", ".join(ions)))
    if file.left_out:
        say("\n" + _("Not read: {names}.").format(names=", ".join(file.left_out)))


def _print_results(file: DataFile, numbers: Sequence[int]) -> None:
    rows = [
        [str(number), run.sample, str(run.injected or ""), one.signal_name, *cells]
        for number, run in zip(numbers, file.injections, strict=True)
        for one in run.channels
        for cells in list(map(_peak_cells, one.file_peaks)) or [["—", "", "", "", ""]]
    ]
    _print_filled((_("Run"), _("Sample"), _("Injected"), _("Channel"), *_peak_titles()), rows)


def _print_channel(channel: Channel, ours: Sequence[Peak]) -> None:
    trace = channel.trace
    line = _("Channel {name}: {points} points from {first:g} to {last:g} s, signal from {low:g} to {high:g} {unit}")
    unit = trace.unit or f"({_('no stated unit')})"
    span = {"first": trace.t0_s, "last": trace.t_last_s, "low": trace.signal.min(), "high": trace.signal.max()}
    say("\n" + line.format(name=channel.name, points=len(trace), unit=unit, **span))
    for title, peaks in ((_("Peaks found: {count}"), ours), (_("Peaks in the file: {count}"), channel.file_peaks)):
        say(title.format(count=len(peaks)))
        if peaks:
            _print_filled(_peak_titles(), list(map(_peak_cells, peaks)))


def _peak_titles() -> list[str]:
    return [_("Time, s"), _("Height"), _("Area"), _("Half-width, s"), _("Name")]


def _peak_cells(peak: Peak) -> list[str]:
    return [*(figure(value) for value in (peak.time_s, peak.height, peak.area, peak.half_width_s)), peak.name]


def _print_filled(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table without the columns that are empty."""
    kept = [place for place in range(len(titles)) if any(row[place] for row in rows)]
    print_table([titles[place] for place in kept], ([row[place] for place in kept] for row in rows))
