"""The rules about peaks that the verifier corrected by hand. Runs are comparable only if they were corrected alike."""

from collections import Counter

from pyfuncs.layers import REVIEWED
from pyfuncs.peaks import State
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, remark
from pyfuncs.rules.runs import SeriesRow

_CORRECTIONS = {
    "split_peak": "перпендикуляр",
    "merge_peaks": "объединение",
    "baseline": "базовая линия",
    "move_peak": "границы",
    "add_peak": "границы",
}
_FINDS_PEAKS_ANEW = ("load", "replace", "integration")


def _corrections(run: SeriesRow, evidence: Evidence) -> frozenset[str]:
    """The kinds of correction that the journal shows for the run's control peaks, since those were last found."""
    peaks, kinds = [peak for peak in run.peaks if State.MANUAL in peak.state], set[str]()
    for entry in reversed(evidence.record.journal) if peaks else ():
        if entry.layer not in (run.number, None):
            continue
        if entry.action in _FINDS_PEAKS_ANEW:
            break
        time_s = entry.details.get("time_s")
        is_own = isinstance(time_s, float) and any(peak.start_s < time_s < peak.end_s for peak in peaks)
        if is_own and entry.action in _CORRECTIONS:
            kinds.add(_CORRECTIONS[entry.action])
    return frozenset(kinds)


@remark(
    "reviewed",
    "разметка пиков изменена вручную{where}, см. журнал",
    "Правки перечислены на листе «Журнал». Размечайте все вводы одинаково",
)
def reviewed(evidence: Evidence) -> Outcome:
    roles = (role for role in evidence.layers if role.has_control_peak and role is not Role.REFERENCE)
    layers = {number: evidence.record.layers.get(number) for role in roles for number in evidence.layers[role]}
    notes = {number: "размечено вручную" for number, one in layers.items() if one and one.properties.get(REVIEWED)}
    runs = [run for series in evidence.series.values() for run in series.runs if run.peaks and run.mark]
    fewest = min(Counter(kind for run in runs for kind in _corrections(run, evidence)).values(), default=len(runs))
    where = f", причём контрольного пика — не во всех вводах, а в {fewest} из {len(runs)}" if fewest < len(runs) else ""
    return bool(notes) and Found({"where": where}, notes=notes)


def only_in_one_series(role: Role, evidence: Evidence) -> list[str]:
    """The corrections that most runs of this series or of the first have, and no run of the other.

    That happens when the repeat is loaded after the first series was corrected.
    """
    first, later = ([_corrections(run, evidence) for run in evidence.series[x].used] for x in (Role.SERIES, role))
    return sorted(
        kind
        for own, other in ((first, later), (later, first))
        for kind, count in Counter(kind for kinds in own for kind in kinds).items()
        if other and 2 * count > len(own) and not any(kind in kinds for kinds in other)
    )
