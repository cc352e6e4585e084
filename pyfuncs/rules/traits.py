"""Every recording is compared with the first series, trait by trait. A procedure declares the differences it expects.

The thresholds are ours, not the sources'. They are wide, because false alarms teach people to click through.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from pyfuncs.layers import Layer
from pyfuncs.likeness import channel_of, floor_of, is_noisier, is_other_channel, is_other_level
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Rule, RuleKind
from pyfuncs.typed import figure_words

ANY, MOST, ALL = 0.0, 0.5, 0.999
"""The share of the series from which a recording must differ."""

_OTHER_SAMPLE = 3
"""A peak this many times larger or smaller is of another sample or channel, not a poor injection."""
_QUIETER = 4
"""Times. A run's quietest windows show about 0.7 of its noise, so a baseline six times quieter is doubted."""
_LEVEL_DEVIATIONS, _ZEROED_DEVIATIONS = 200, 1000
"""A level says less of a detector that is zeroed before each record than of a flame."""


@dataclass(frozen=True, eq=False)
class Specimen:
    """A recording under comparison. `layer` is None for a row of results. `scale` takes it to the runs' range."""

    number: int
    layer: Layer | None
    area: float | None = None
    height: float | None = None
    scale: float = 1.0


@dataclass(frozen=True)
class Trait:
    """`differs` compares a recording with one run of the series, and `words` give the trait's value in either."""

    key: str
    name: str
    words: Callable[[Specimen], str]
    differs: Callable[[Specimen, Specimen], bool]
    share: float = MOST
    needs_signal: bool = False


def _of_signal(
    key: str,
    name: str,
    figure: Callable[[Layer], float | str],
    differs: Callable[[Layer, Layer, float], bool],
    share: float = MOST,
) -> Trait:
    def words(one: Specimen) -> str:
        value = figure(one.layer) if one.layer else ""
        return figure_words(value) if isinstance(value, float) else f"«{value}»"

    def signals_differ(one: Specimen, other: Specimen) -> bool:
        return bool(one.layer and other.layer and differs(one.layer, other.layer, one.scale))

    return Trait(key, name, words, signals_differ, share, needs_signal=True)


def _times_apart(one: float | None, other: float | None, times: float) -> bool:
    """A blank injection's zero is far from any size."""
    if one is None or other is None:
        return False
    return not 1 / times <= one / other <= times if other else one != 0


def _quietness(baseline: Layer, run: Layer, scale: float) -> float:
    """How many times noisier the run is between its peaks."""
    usual = scale * floor_of(baseline).usual
    return floor_of(run).quiet / usual if usual else 0.0


def _is_slower(baseline: Layer, run: Layer, scale: float) -> bool:
    """If the run is far quieter even at its own rate, the slower one has hidden nothing."""
    slower = baseline.raw.dt_s / run.raw.dt_s
    return slower >= 20 or (slower > 1.5 and _quietness(baseline, run, scale) > 0.1)


def _level(deviations: int) -> Trait:
    def differs(baseline: Layer, run: Layer, scale: float) -> bool:
        ours, theirs = floor_of(baseline), floor_of(run)
        least = max(ours.level / 2, theirs.level / 2, deviations * max(ours.usual, theirs.quiet))
        return scale == 1 and ours.gap(theirs) > least

    return _of_signal("level", "уровень", lambda one: floor_of(one).level, differs, ALL)


CHANNEL = _of_signal("channel", "канал", channel_of, lambda a, b, _scale: is_other_channel(a, b))
NOISE = _of_signal(
    "noise", "шум", lambda one: floor_of(one).quiet, lambda a, b, _scale: is_noisier(floor_of(a), floor_of(b))
)
LEVEL = _of_signal(
    "level", "уровень", lambda one: floor_of(one).level, lambda a, b, _scale: is_other_level(floor_of(a), floor_of(b))
)
SIGNAL = (CHANNEL, NOISE, LEVEL)


def _area(share: float) -> Trait:
    def differs(one: Specimen, other: Specimen) -> bool:
        return _times_apart(one.area, other.area, _OTHER_SAMPLE)

    return Trait("area", "площадь", lambda one: figure_words(one.area or 0.0), differs, share)


def _height(times: float) -> Trait:
    def differs(one: Specimen, other: Specimen) -> bool:
        return _times_apart(one.height, other.height, times)

    return Trait("height", "высота", lambda one: figure_words(one.height or 0.0), differs)


def specimens(role: Role, evidence: Evidence) -> list[Specimen]:
    """Of a series, the runs that count."""
    if role in evidence.series:
        found = []
        for run in evidence.series[role].used:
            sizes = {column.quantity: value for column, value in run.values.items() if column.peak == 0}
            layer = run.layer if run.layer and run.layer.has_signal else None
            found.append(Specimen(run.number, layer, sizes.get("area"), sizes.get("height")))
        return found
    layer = evidence.signal(role)
    if role is Role.TRIAL:  # its height may be typed, or come from a table
        return [Specimen(number, layer, height=evidence.number("trial_height")) for number in evidence.layers[role]]
    if layer is None:
        return []
    own, runs = evidence.number("noise_factor"), evidence.number("peak_factor")
    return [Specimen(evidence.layers[role][0], layer, scale=own / runs if own and runs else 1.0)]


def compare(role: Role, traits: Sequence[Trait], others: Role, evidence: Evidence) -> Found | None:
    """The role's recordings that differ from the `others` in some trait."""
    series = specimens(others, evidence)
    for trait in traits:
        unlike: dict[Specimen, list[Specimen]] = {}
        for one in specimens(role, evidence):
            rest = [other for other in series if other.number != one.number and (other.layer or not trait.needs_signal)]
            if len(differing := [other for other in rest if trait.differs(one, other)]) > trait.share * len(rest):
                unlike[one] = differing
        if unlike:
            most = max(map(len, unlike.values()))  # the usual runs differ from the odd one too, but from it alone
            odd = [one for one, differing in unlike.items() if len(differing) == most or trait.share > ANY]
            usual = unlike[odd[0]][len(unlike[odd[0]]) // 2]
            difference = f"{trait.name} {trait.words(odd[0])} против {trait.words(usual)}"
            runs = evidence.called(one.number for one in odd[:3]) + (" и другие" if odd[3:] else "")
            notes = {one.number: f"выделяется: {trait.name}" for one in odd}
            return Found({"runs": runs, "difference": difference}, notes=notes, subject=(trait.key, sorted(notes)))
    return None


def _comparison(key: str, role: Role, traits: Sequence[Trait], others: Role, text: str, advice: str) -> Rule:
    """A single recording is compared only while some limit rests on it."""

    def test(evidence: Evidence) -> Found | None:
        matters = role.is_series or any(one.limit is not None for one in evidence.resting_on(role.key))
        return compare(role, traits, others, evidence) if matters else None

    return Rule(key, RuleKind.DOUBT, text + " ({difference})", advice, test, [role.key], [role.key, others.key])


def within_series(role: Role) -> list[Rule]:
    return [
        _comparison(
            f"{role.key}_other_signal",
            role,
            SIGNAL,
            role,
            "{runs}: запись не похожа на остальные в своей серии",
            "Проверьте, тот ли это детектор, и замените файл",
        ),
        _comparison(
            f"{role.key}_other_sample",
            role,
            [_area(ANY)],
            role,
            "{runs}: пик больше чем втрое отличается от других в своей серии",
            "Возможно, в серию попал холостой ввод или другая проба. Исключите его или подтвердите",
        ),
    ]


def between_series(role: Role) -> Rule:
    text, advice = f"{role.heading} не похожа на первую", "Проверьте, тот ли это детектор и та ли проба"
    return _comparison(f"{role.key}_unlike", role, [*SIGNAL, _area(MOST)], Role.SERIES, text, advice)


BASELINE_TRAITS = ("noise", "level", "rate", "channel")


def of_baseline(expected: Collection[str], is_zeroed: bool) -> list[Rule]:
    """`expected` are those of BASELINE_TRAITS in which the procedure itself makes the baseline differ."""

    def is_other_named_channel(baseline: Layer, run: Layer, _scale: float) -> bool:
        """A table's heading is the lab's own wording, and may differ between a baseline and a run."""
        return baseline.source.format != "table" and is_other_channel(baseline, run)

    rows = (
        (
            "baseline_quiet",
            _of_signal("noise", "шум", lambda one: floor_of(one).quiet, lambda *pair: _quietness(*pair) > _QUIETER),
            "нулевой сигнал намного тише, чем хроматограммы между пиками",
            "Возможно, он с другого детектора, записан в другом режиме или не на той шкале, что на листе «Ввод»",
        ),
        (
            "baseline_level",
            _level(_ZEROED_DEVIATIONS if is_zeroed else _LEVEL_DEVIATIONS),
            "нулевой сигнал записан совсем на другом уровне, чем хроматограммы",
            "Возможно, погасло пламя или лампа, либо это другой детектор. Повторите запись",
        ),
        (
            "baseline_rate",
            _of_signal("rate", "шаг в секундах", lambda one: one.raw.dt_s, _is_slower),
            "нулевой сигнал записан реже, чем хроматограммы, и шум может быть занижен",
            "Экспортируйте его с той же частотой и проверьте единицу времени",
        ),
        (
            "baseline_channel",
            _of_signal("channel", "канал", channel_of, is_other_named_channel, ALL),
            "нулевой сигнал и серия записаны в разных каналах",
            "Возможно, шум взят с другого детектора. Загрузите верный канал",
        ),
    )
    return [
        _comparison(key, Role.NOISE, [trait], Role.SERIES, text, advice)
        for key, trait, text, advice in rows
        if trait.key not in expected
    ]


def of_trial_height() -> list[Rule]:
    """For a procedure that takes a figure from the trial run's height."""
    text, advice = "пик опробования, по которому найден предел детектирования,", "Возможно, введён другой раствор"
    far, unlike = (
        _comparison(key, Role.TRIAL, [_height(times)], Role.SERIES, f"{text} {words}", advice)
        for key, times, words in (
            ("trial_far", 1.5, "намного больше или меньше пиков серии"),
            ("trial_unlike", 1.2, "не похож на пики серии"),
        )
    )
    return [far, replace(unlike, kind=RuleKind.REMARK, test=lambda one: not far.test(one) and unlike.test(one))]
