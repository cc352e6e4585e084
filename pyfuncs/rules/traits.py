"""The rules that compare each recording with the series, trait by trait: channel, rate, noise, sample, peak size.

A procedure declares the differences that it expects. The thresholds are ours, not the sources'. They are wide, because
false alarms teach people to click through. The signal's level is not a trait, since detectors are zeroed at will; a
different level only halves the threshold for a difference in noise.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pyfuncs.layers import Layer
from pyfuncs.peaks.model import THOUSANDTHS
from pyfuncs.roles import Role
from pyfuncs.rules.corrections import only_in_one_series
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, Rule, RuleKind, remark
from pyfuncs.similarity import channel_of, floor_of, is_other_channel, is_other_level, is_other_sample
from pyfuncs.typed import figure_words, folded

TRIAL_HEIGHT = "trial_height"
"""A check that takes the trial run's height rests on this, besides the role."""

Expected = Mapping[str, float]
"""By trait: how many times the procedure itself makes a recording differ. Infinity is for any difference."""
BASELINE_TRAITS = ("noise", "level", "rate", "channel", "wavelength")
"""What a procedure may expect of its baseline."""

_TIMES = {"rate": 1.5, "volume": 1.02, "wavelength": 1.005, "time": 1.25, "height": 3.0, "width": 2.0, "area": 3.0}
"""How many times apart two values may be. A poor instrument stays within these, so that it still fails."""
_TRIAL_TIMES = 1.2, 1.5
"""The least and the greatest such ratio for a figure of the trial run that goes straight into a result."""
_QUIETER, _NOISIER, _AMONG_RUNS = 4.0, 10.0, 6.0
"""A run's quietest windows show about 0.7 of its noise, so a baseline six times quieter is doubted."""
_NUMBERING = re.compile(r"\d|(?<![^\W\d_])[A-ZА-Я]\b|(?i:front|back|передн\w*|задн\w*)")
_LONG_WINDOW_S = 30.0
_COMPUTED = 2e-7
"""A signal whose noise is under this share of its peak was computed, and has only rounding for noise."""


@dataclass(frozen=True, eq=False)
class Specimen:
    """A recording under comparison. `layer` is None for a row of results. `peak` has its control peak's figures.

    `scale` converts its signal to the detector range of the runs. `fails` means that a check which depends on it is
    over its limit.
    """

    number: int
    role: Role
    layer: Layer | None
    peak: Mapping[str, float | None] = field(default_factory=dict)
    times: Mapping[str, float] = field(default_factory=_TIMES.copy)
    expected: Expected = field(default_factory=dict)
    scale: float = 1.0
    fails: bool = False


Value = float | str | None


@dataclass(frozen=True)
class Trait:
    """`differs` compares a recording with one run of the series. Without it, numbers are compared by their ratio."""

    key: str
    name: str
    value: Callable[[Specimen], Value]
    differs: Callable[[Specimen, Specimen], bool] | None = None

    def tells_apart(self, one: Specimen, run: Specimen) -> bool:
        if self.differs:
            return self.differs(one, run)
        own, usual, times = self.value(one), self.value(run), one.times[self.key] * one.expected.get(self.key, 1)
        assert isinstance(own, int | float)
        assert isinstance(usual, int | float)
        return not 1 / times <= own / usual <= times if usual else own != 0  # a blank's zero is far from any size

    def words(self, one: Specimen) -> str:
        value = self.value(one)
        return f"«{value}»" if isinstance(value, str) else figure_words(value or 0.0, is_exact=self.key in _STATED)


def _of_file(value: Callable[[Layer], Value]) -> Callable[[Specimen], Value]:
    def of_specimen(one: Specimen) -> Value:
        found = value(one.layer) if one.layer else None
        return None if found == "" else found

    return of_specimen


def _of_peak(key: str, name: str) -> Trait:
    return Trait(key, name, lambda one: one.peak.get(key))


def _layers(one: Specimen, run: Specimen) -> tuple[Layer, Layer]:
    assert one.layer
    assert run.layer
    return one.layer, run.layer


def _is_other_channel(one: Specimen, run: Specimen) -> bool:
    """Whether two recordings are of different channels.

    Labs word a table's headings freely. So outside a series, headings count only if they differ just by a number or a
    letter, as «FID2B» and «FID1A» do.
    """
    ours, theirs = _layers(one, run)
    kinds = {_NUMBERING.sub("", layer.source.channel).strip() for layer in (ours, theirs)}
    is_numbered = len(kinds) == 1 and not kinds & {ours.source.channel, theirs.source.channel}
    return is_other_channel(ours, theirs) and (one.role.is_series or ours.source.format != "table" or is_numbered)


def _is_other_instrument(one: Specimen, run: Specimen) -> bool:
    ours, theirs = (layer.source for layer in _layers(one, run))
    return ours.format == theirs.format and folded(ours.header.instrument) != folded(theirs.header.instrument)


def _is_other_sample(one: Specimen, run: Specimen) -> bool:
    return is_other_sample(*(layer.source.sample for layer in _layers(one, run)))


def _slow_noise(layer: Layer) -> float:
    """The noise between a run's peaks, in windows too long for a time constant or smoothing to flatten."""
    return max(floor_of(layer, _LONG_WINDOW_S).quiet, floor_of(layer).usual)


def _quietness(one: Specimen, run: Specimen) -> float:
    """How many times noisier the run is between its peaks."""
    ours, theirs = _layers(one, run)
    own = one.scale * floor_of(ours).usual if one.role.is_flat else _slow_noise(ours)
    return (floor_of(theirs) if one.role.is_flat else floor_of(theirs, _LONG_WINDOW_S)).quiet / own if own else 0.0


def _slowness(one: Specimen, run: Specimen) -> float:
    ours, theirs = _layers(one, run)
    return ours.raw.dt_s / theirs.raw.dt_s


def _is_other_rate(one: Specimen, run: Specimen) -> bool:
    """Whether the sampling rates differ.

    A baseline's rate counts only if it is slower, which could hide noise. Even then it does not count, up to 20 times
    slower, if the run is far quieter at its own rate.
    """
    slower = _slowness(one, run)
    if not one.role.is_flat:
        return max(slower, 1 / slower) > _TIMES["rate"]
    slower /= one.expected.get("rate", 1)
    return slower >= 20 or (slower > _TIMES["rate"] and _quietness(one, run) > 0.1)


def _height(run: Specimen) -> float:
    """The control peak's height in the signal's unit. A mixture's table has none, so the signal's range serves."""
    return abs(run.peak.get("height") or 0) / THOUSANDTHS or (floor_of(run.layer).span if run.layer else 0.0)


def _is_other_noise(one: Specimen, run: Specimen) -> bool:
    """Whether two recordings differ in noise. One that is prescribed a slower rate may be as many times quieter."""
    ours, theirs = map(floor_of, _layers(one, run))
    is_level_a_sign = "level" not in one.expected and one.scale == 1 and is_other_level(ours, theirs)
    sooner = 2 if is_level_a_sign else 1
    has_noise = max(ours.quiet if one.role.is_series else 0, theirs.quiet) > _COMPUTED * _height(run)
    if one.role.is_series:
        times = _AMONG_RUNS / sooner
        return has_noise and (ours.quiet > times * theirs.usual or theirs.quiet > times * ours.usual)
    allowed = one.expected.get("noise", 1) * max(1, min(_slowness(one, run), one.expected.get("rate", 1)))
    own, usual = map(_slow_noise, _layers(one, run)) if one.fails and has_noise else (0.0, 0.0)
    is_loud = one.scale * own > _NOISIER / allowed**0.5 * usual
    return is_loud or _quietness(one, run) > allowed * _QUIETER / sooner


_STATED = ("rate", "volume", "wavelength")
OF_THE_DETECTOR = (
    Trait("channel", "канал", _of_file(channel_of), _is_other_channel),
    Trait("instrument", "прибор", _of_file(lambda one: one.source.header.instrument), _is_other_instrument),
    Trait("wavelength", "длина волны", _of_file(lambda one: one.source.header.wavelength_nm)),
)
RATE = Trait("rate", "шаг в секундах", _of_file(lambda one: float(f"{one.raw.dt_s:.4g}")), _is_other_rate)
NOISE = Trait("noise", "шум", _of_file(lambda one: floor_of(one).quiet), _is_other_noise)
_HEIGHT = _of_peak("height", "высота")
OF_THE_SAMPLE = (
    Trait("sample", "проба", _of_file(lambda one: one.source.sample), _is_other_sample),
    Trait("volume", "объём в мкл", _of_file(lambda one: one.source.header.volume_ul)),
    _of_peak("time", "время пика"),
    _of_peak("area", "площадь"),
    _HEIGHT,
    _of_peak("width", "полуширина"),
)
OF_THE_SIGNAL = (*OF_THE_DETECTOR, RATE, NOISE)
TRAITS = (*OF_THE_SIGNAL, *OF_THE_SAMPLE)


def _runs(role: Role, evidence: Evidence) -> list[Specimen]:
    """The runs of a series that count."""
    found = []
    for run in evidence.series[role].used:
        peak = {key: run.figure(key) for key in ("time", "height", "area")} | {"width": run.half_width_s}
        found.append(Specimen(run.number, role, run.layer if run.layer and run.layer.has_signal else None, peak))
    return found


def _single(role: Role, expected: Expected, evidence: Evidence) -> list[Specimen]:
    """The one recording of a role, such as the baseline or the trial run, if some check with a limit depends on it."""
    checks = [one for one in evidence.resting_on(role.key) if one.limit is not None]
    if not (checks and evidence.layers[role]):
        return []
    fails = any(one.is_failing and not one.may_be_zero for one in checks)
    one = Specimen(evidence.layers[role][0], role, evidence.signal(role), expected=expected, fails=fails)
    if role.is_flat:
        own, runs = evidence.number("noise_factor"), evidence.number("peak_factor")
        return [replace(one, scale=own / runs if own and runs else 1.0)]
    # The trial run's figures may be typed, or come from a table. They count sooner where they could turn a check.
    peak = {key: evidence.number(f"trial_{key}") for key in ("time", "height", "area")}
    times, (least, most) = _TIMES | {"width": _TRIAL_TIMES[1]}, _TRIAL_TIMES
    if taking := [check for check in checks if TRIAL_HEIGHT in check.rests_on]:
        times |= dict.fromkeys(("height", "width"), max(least, min(most, *(one.times_from_limit for one in taking))))
    return [
        replace(
            one, peak=peak | {"width": evidence.number("trial_half_width")}, times=times, fails=fails and bool(taking)
        )
    ]


def _unlike(trait: Trait, own: Sequence[Specimen], series: Sequence[Specimen]) -> dict[Specimen, Specimen]:
    """The recordings that differ from most of the series in this trait, each with a run that it differs from.

    Within one series, areas that differ are reported even if no run differs from most of the others.
    """
    known = [run for run in series if trait.value(run) is not None]
    differing = {
        one: [run for run in known if run.number != one.number and trait.tells_apart(one, run)]
        for one in own
        if trait.value(one) is not None and one.expected.get(trait.key) != float("inf")
    }
    least = (len(known) - 1 if own is series else len(known)) / 2
    if own is series and trait.key == "area":
        least = min(least, max([1, *map(len, differing.values())]) - 1)
    return {one: runs[len(runs) // 2] for one, runs in differing.items() if len(runs) > max(0, least)}


def compare(role: Role, others: Role, traits: Sequence[Trait], expected: Expected, evidence: Evidence) -> Found | None:
    """Every trait in which the role's recordings differ from the `others`. All are listed, so a reason hides none."""
    series = _runs(others, evidence)
    own = series if role is others else _runs(role, evidence) if role.is_series else _single(role, expected, evidence)
    differences, notes, subject = [], dict[int, str](), []
    for trait in traits:
        if unlike := _unlike(trait, own, series):
            odd, usual = next(iter(unlike.items()))
            differences.append(f"{trait.name} {trait.words(odd)} против {trait.words(usual)}")
            notes = {one.number: f"выделяется: {trait.name}" for one in unlike} | notes
            subject.append((trait.key, [one.number for one in unlike], differences[-1]))
    numbers = sorted(notes)
    runs = evidence.called(numbers[:3]) + (" и другие" if numbers[3:] else "")
    return Found({"runs": runs, "differences": "; ".join(differences)}, notes=notes, subject=subject) if notes else None


def _comparison(
    key: str,
    roles: tuple[Role, Role],
    traits: Sequence[Trait],
    text: str,
    advice: str,
    expected: Callable[[Evidence], Expected] = lambda _evidence: {},
) -> Rule:
    def test(evidence: Evidence) -> Found | None:
        return compare(*roles, traits, expected(evidence), evidence)

    return Rule(key, RuleKind.DOUBT, text + " ({differences})", advice, test, [roles[0].key], [x.key for x in roles])


def within_series(role: Role) -> list[Rule]:
    return [
        _comparison(
            f"{role.key}_other_signal",
            (role, role),
            OF_THE_SIGNAL,
            "{runs}: запись не похожа на остальные в своей серии",
            "Проверьте, тот ли это детектор и режим, и замените файл",
        ),
        _comparison(
            f"{role.key}_other_sample",
            (role, role),
            OF_THE_SAMPLE,
            "{runs}: проба или пик не похожи на остальные в своей серии",
            "Возможно, в серию попал холостой ввод или другая проба. Исключите его или подтвердите",
        ),
    ]


def between_series(role: Role) -> Rule:
    """The later series differs from the first in a trait, or in how its control peak was corrected by hand."""
    advice = "Проверьте, тот ли это детектор и та ли проба. Правку пика повторите во всех вводах, открыв ввод без неё"
    rule = _comparison(f"{role.key}_unlike", (role, Role.SERIES), TRAITS, f"{role.heading} не похожа на первую", advice)

    def test(evidence: Evidence) -> Found | None:
        found = compare(role, Role.SERIES, TRAITS, {}, evidence)
        if not (kinds := only_in_one_series(role, evidence)):
            return found
        differences = [found.details["differences"]] if found else []
        differences.append(f"правка пика сделана только в одной серии: {', '.join(kinds)}")
        return Found({"differences": "; ".join(differences)}, notes=found.notes if found else {})

    return replace(rule, test=test)


def of_trial() -> Rule:
    advice = (
        "По нему находят окно шума, предел детектирования или сигнал/шум. Загрузите ввод той же пробы в том же режиме"
    )
    return _comparison("trial_far", (Role.TRIAL, Role.SERIES), TRAITS, "опробование не похоже на серию", advice)


@remark("trial_unlike", "пик опробования выше или ниже пиков серии ({differences})", "По нему найден результат")
def trial_unlike(evidence: Evidence) -> Outcome:
    """The trial run's peak differs from the series' in height, but too little for a doubt or to change a verdict."""
    is_taken = any(check.limit is not None for check in evidence.resting_on(TRIAL_HEIGHT))
    if not is_taken or compare(Role.TRIAL, Role.SERIES, TRAITS, {}, evidence):
        return None
    trial = [replace(one, times={"height": _TRIAL_TIMES[0]}) for one in _single(Role.TRIAL, {}, evidence)]
    unlike = _unlike(_HEIGHT, trial, _runs(Role.SERIES, evidence))
    return next(
        (Found({"differences": f"{_HEIGHT.words(a)} против {_HEIGHT.words(b)}"}) for a, b in unlike.items()), None
    )


def of_baseline(expected: Callable[[Evidence], Expected]) -> list[Rule]:
    rows = (
        (
            "baseline_channel",
            OF_THE_DETECTOR,
            "нулевой сигнал и серия записаны в разных каналах",
            "Возможно, шум взят с другого детектора. Загрузите верный канал",
        ),
        (
            "baseline_rate",
            [RATE],
            "нулевой сигнал записан реже, чем хроматограммы, и шум может быть занижен",
            "Экспортируйте его с той частотой, которую задаёт методика, и проверьте единицу времени",
        ),
        (
            "baseline_quiet",
            [NOISE],
            "шум нулевого сигнала совсем не тот, что у хроматограмм между пиками",
            "Возможно, погасло пламя или лампа, это другой детектор, другой режим или не та шкала, что на листе «Ввод»",
        ),
    )
    roles = Role.NOISE, Role.SERIES
    return [_comparison(key, roles, traits, text, advice, expected) for key, traits, text, advice in rows]
