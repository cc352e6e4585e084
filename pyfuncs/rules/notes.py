"""The note beside each run: why it does not count, what the rules found in it, and whether it stands out."""

import statistics
from collections.abc import Iterable, Iterator

from pyfuncs.layers import REVIEWED, SERIES_METHOD
from pyfuncs.peaks import State
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Finding
from pyfuncs.rules.runs import QUANTITY_WORDS, Series, SeriesRow
from pyfuncs.typed import with_comma


def why_left_out(run: SeriesRow, series: Series) -> str:
    """Why a run does not count, in Russian, with the procedure's own grounds first. Empty if it counts or is empty."""
    if run.is_used or run.is_empty:
        return ""
    if run.is_dropped:
        return "начальное, не учитывается"
    if run.is_off_time:
        return f"время ушло более чем на {with_comma(series.plan.time_percent)} %"
    if run.stray_s:
        return f"пик вне окна: {run.stray_s:.0f} с"
    if not run.is_whole:
        return "не хватает значений" if run.values else "нет контрольного пика"
    return f"не из {series.kept} лучших" if run.mark else "исключено поверителем"


def _standing_out(series: Series, evidence: Evidence) -> Iterator[tuple[int, str]]:
    """Where an RSD is over its limit, the run that lies farthest from the mean."""
    for check in evidence.checks.values():
        own = check.statistic
        if not (own and own.roles == (series.role,) and check.value and check.limit and check.value > check.limit):
            continue
        deviations = []
        for column in (one for one in series.plan.columns if one.quantity == own.quantity):
            values = {run.number: run.values[column] for run in series.used if column in run.values}
            if values and (mean := statistics.fmean(values.values())):
                deviations += [(number, 100 * (value / mean - 1)) for number, value in values.items()]
        if deviations:
            number, percent = max(deviations, key=lambda pair: abs(pair[1]))
            yield number, f"выделяется: {QUANTITY_WORDS[own.quantity]} {percent:+.2f} %".replace(".", ",")


def _is_integrated_alone(run: SeriesRow, evidence: Evidence) -> bool:
    is_plain = run.layer and not (run.is_tabled or run.is_typed or run.layer.properties.get(REVIEWED))
    is_apart = any(State.SERIES not in peak.state for peak in run.peaks)
    return bool(run.is_used and is_plain and is_apart and evidence.record.properties.get(SERIES_METHOD))


def run_notes(findings: Iterable[Finding], evidence: Evidence) -> dict[int, str]:
    """The note to show beside each run, by its layer's number."""
    found = [note for one in findings for note in one.notes.items()]
    notes = {}
    for series in evidence.series.values():
        marks = [*found, *_standing_out(series, evidence)]
        for run in series.runs:
            own = [why_left_out(run, series), *(words for number, words in marks if number == run.number)]
            if _is_integrated_alone(run, evidence):
                own.append("размечен отдельно")
            told = [words for words in own if words and not any(x.startswith(f"{words} ") for x in own)]
            notes[run.number] = "; ".join(dict.fromkeys(told))
    return notes
