"""The same signal is not counted twice: in one series, in the repeat, for another detector, or in a later year."""

from pyfuncs.fingerprints import row_print
from pyfuncs.history import other_verifications
from pyfuncs.layers import Layer
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, Rule, doubt, fault
from pyfuncs.rules.runs import Series
from pyfuncs.rules.series import naming
from pyfuncs.similarity import is_same_injection, is_same_recording, is_scaled_copy

_OWN = ("{role}",)


def _is_copy(one: Layer, other: Layer) -> bool:
    if (key := ("scaled copy of", other.signal_digest)) not in one.memo:
        one.memo[key] = is_scaled_copy(one, other)
    return is_same_injection(one, other) or bool(one.memo[key])


@fault(
    "{role}_copy",
    "{runs}: хроматограмма учтена дважды",
    "Один ввод загружен два раза, возможно, с другой точностью или в другом масштабе. Уберите копию",
    _OWN,
)
def copy(role: Role, evidence: Evidence) -> Outcome:
    loaded = [(run.number, run.layer) for one in evidence.series.values() for run in one.runs if run.layer]
    notes = {}
    for run in evidence.series[role].used:
        if twins := [n for n, other in loaded if n < run.number and run.layer and _is_copy(run.layer, other)]:
            notes[run.number] = f"копия: {evidence.called([max(twins)])}"
    return bool(notes) and Found({"runs": evidence.called(notes)}, notes=notes)


def _has_numbers_without_signal(series: Series) -> bool:
    return any(run.is_tabled or run.is_typed for run in series.runs)


@fault(
    "{role}_no_scatter",
    "{series}: одно значение повторено во всех строках",
    "У каждого ввода должна быть своя строка результатов",
    _OWN,
)
def no_scatter(role: Role, evidence: Evidence) -> Outcome:
    series = evidence.series[role]
    sizes = ([run.values.get(one) for run in series.used] for one in series.plan.columns if one.quantity != "time")
    return _has_numbers_without_signal(series) and any(values[1:] and len(set(values)) == 1 for values in sizes)


@fault("{role}_is_series", "{series} — копия первой", "Загрузите результаты повторной серии", _OWN)
def is_first_series(role: Role, evidence: Evidence) -> Outcome:
    both = evidence.series[Role.SERIES], evidence.series[role]
    first, second = (sorted(tuple(run.values.values()) for run in one.used) for one in both)
    return (
        role is not Role.SERIES and any(map(_has_numbers_without_signal, both)) and len(first) > 1 and first == second
    )


@doubt(
    "{role}_same_rows",
    "{runs}: такая строка результатов уже есть",
    "Уберите повтор или напишите, что это разные вводы",
    _OWN,
    _OWN,
)
def same_rows(role: Role, evidence: Evidence) -> Outcome:
    """A row of results repeats an earlier row of its own series or of an earlier one."""
    every = [run for series in evidence.series.values() for run in series.runs if run.is_whole]
    again = [
        run
        for run in evidence.series[role].used
        if (run.is_tabled or run.is_typed) and any(run.values == x.values for x in every if x.number < run.number)
    ]
    is_said = no_scatter.test(role, evidence) or is_first_series.test(role, evidence)
    return not is_said and naming(again, evidence, "повтор строки")


def of_series(role: Role) -> list[Rule]:
    rules = [copy, no_scatter, same_rows] if role is Role.SERIES else [copy, no_scatter, same_rows, is_first_series]
    return [rule.of(role) for rule in rules]


@fault(
    "recording_reused",
    "{runs}: эти данные уже учтены {where}",
    "Загрузите файлы этой поверки и этого детектора. "
    "Дату или заводской номер прежней поверки исправляйте в её собственной книге",
)
def reused(evidence: Evidence) -> Outcome:
    """A recording was already used in another verification or for another detector. The reference run is exempt."""
    roles = {number: role for role, own in evidence.layers.items() if role is not Role.REFERENCE for number in own}
    layers = {n: one for n, one in evidence.record.layers.items() if n in roles and not one.stand_in}
    rows = {
        run.number: row_print(run.figure("time") or 0.0, run.figure("area") or 0.0)
        for series in evidence.series.values()
        for run in series.used
        if run.is_tabled
    }

    def found(numbers: list[int], where: str, note: str) -> Found:
        runs = evidence.called(numbers[:3]) + (" и другие" if numbers[3:] else "")
        voids = {roles[number].key for number in numbers if number in roles}
        return Found({"runs": runs, "where": where}, voids, dict.fromkeys(numbers, note))

    for past in reversed(other_verifications(evidence.record, evidence.text("serial"), evidence.day("verified_on"))):
        known = past.fingerprint.rows_among(rows.values())
        numbers = [n for n, one in layers.items() if past.fingerprint.has_signal(one)]
        if numbers := sorted(numbers + [number for number, row in rows.items() if row in known]):
            when = past.day + (f", заводской № {past.serial}" if past.serial else "")
            return found(numbers, f"в другой поверке ({when})", "из другой поверки")
    theirs = [layer for record in evidence.others for layer in record.layers.values()]
    numbers = sorted(n for n, one in layers.items() if any(is_one_detectors(one, other) for other in theirs))
    return bool(numbers) and found(numbers, "для другого детектора", "другого детектора")


def is_one_detectors(one: Layer, other: Layer) -> bool:
    """Whether two layers are one recording. Two detectors' columns of one table of results are not."""
    return is_same_recording(one, other) if one.has_signal and other.has_signal else _row(one) == _row(other)


def _row(layer: Layer) -> object:
    return layer.signal_digest, [(peak.time_s, peak.area) for peak in layer.file_peaks]
