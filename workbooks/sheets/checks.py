"""The rows of the protocol's table of results that every kind of procedure shares."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pyfuncs.noise import NoiseType
from workbooks.procedures import Procedure
from workbooks.sheets.baseline import DRIFT_WORDS
from workbooks.sheets.formulas import (
    Formula,
    book_property,
    echo,
    first_of,
    in_words,
    is_yes,
    quoted,
    when_numbers,
)
from workbooks.sheets.heading import Field
from workbooks.sheets.page import Content
from workbooks.vocabulary import (
    FAILED,
    INFO,
    MOST_COMPANIONS,
    NO,
    NO_DATA,
    NO_LIMIT,
    NOT_JUDGED,
    NOT_LIMITED,
    NOT_MET,
    PASSED,
    YES,
    companion_property,
)

OF = {"time": "времени выхода", "height": "высоты пика", "area": "площади пика"}
IS_PASSED, IS_FAILED, IS_INFO, HAS_NO_DATA, IS_NOT_MET = map(quoted, (PASSED, FAILED, INFO, NO_DATA, NOT_MET))


@dataclass(frozen=True)
class Check:
    """Its cells are named `value_<key>`, `norm_<key>` and so on, and `status` may use those names.

    One that `may_be_void` is not judged while a rule that it rests on blocks; its `status` reads that in `void_<key>`.
    `parts` are the pieces of its formulas: a label and a formula by name.
    """

    key: str
    title: Content
    unit: Content
    norm_style: str
    norm: Content
    value: Formula
    status: Formula
    style: str = ""
    parts: Mapping[str, tuple[str, str]] = field(default_factory=dict)

    @property
    def may_be_void(self) -> bool:
        return f"void_{self.key}" in self.status.text


@dataclass(frozen=True)
class Measure:
    """A quantity that may be limited from above."""

    title: str
    unit: str
    value: Formula
    style: str


@dataclass(frozen=True)
class Findings:
    """What a kind of procedure puts on the protocol. `limited` are the metrological characteristics."""

    limited: list[Check]
    conditions: list[Check]
    processing: str
    fields: list[Field] = field(default_factory=list)
    unlimited_passes: str = "FALSE"
    """A condition under which the instrument may pass with no characteristic limited."""


def measures(noise: str, drift: str, unit: str) -> dict[str, Measure]:
    """By check key. The arguments are the names of the cells that the protocol takes."""
    alive = Formula(f'IF(N({noise})>0,{noise},"")')  # a dead detector has no noise, and must not pass by it
    table = {
        "noise": Measure("Уровень флуктуационных шумов", unit, alive, "science"),
        "drift": Measure("Дрейф нулевого сигнала", f'{unit}&"/ч"', echo(drift), "science"),
        "detection_limit": Measure("Предел детектирования", "cmin_unit", echo("cmin"), "science"),
    }
    for quantity, words in OF.items():
        table[f"rsd_{quantity}"] = Measure(f"ОСКО {words}", '"%"', echo(f"series_rsd_{quantity}"), "0.000")
        change = when_numbers(f"ABS(change_{quantity})", f"change_{quantity}")
        table[f"change_{quantity}"] = Measure(f"Изменение {words}", '"%"', change, "0.000")
    return table


def void(key: str) -> tuple[str, str]:
    """The case of a status that comes before any judgement."""
    return f"void_{key}>0", quoted(NOT_JUDGED)


def limited(key: str, measure: Measure, limit: str, from_below: bool = False) -> Check:
    """`limit` is the formula of the norm."""
    value, norm = f"value_{key}", f"norm_{key}"
    status = first_of(
        (f"{norm}={quoted(NOT_LIMITED)}", IS_INFO),
        (f"NOT(ISNUMBER({value}))", HAS_NO_DATA),
        (f"OR(NOT(ISNUMBER({norm})),N({norm})<=0)", quoted(NO_LIMIT)),
        void(key),
        (f"{value}>={norm}" if from_below else f"ABS({value})<={norm}", IS_PASSED),
        otherwise=IS_FAILED,
    )
    bound = "least" if from_below else "most_science" if measure.style == "science" else "most"
    return Check(
        key, measure.title, Formula(measure.unit), bound, Formula(limit), measure.value, Formula(status), measure.style
    )


def at_least(key: str, measure: Measure, norm: Content, absent: str = HAS_NO_DATA, slack: str = "0") -> Check:
    """A condition for the figures to count. It never fails the instrument."""
    status = first_of(
        (f"norm_{key}={quoted(NOT_LIMITED)}", IS_INFO),
        (f"NOT(ISNUMBER(value_{key}))", absent),
        (
            f"AND(ISNUMBER(norm_{key}),value_{key}+{slack}>=N(norm_{key}))",
            first_of(void(key), otherwise=IS_PASSED) if key == "repeat_interval" else IS_PASSED,
        ),
        otherwise=IS_NOT_MET,
    )
    return Check(
        key, measure.title, Formula(measure.unit), "least", norm, measure.value, Formula(status), measure.style
    )


def confirmed(key: str, title: str, fails: bool = True) -> Check:
    refused = IS_FAILED if fails else IS_NOT_MET
    status = first_of((is_yes(key), IS_PASSED), (is_yes(key, NO), refused), otherwise=HAS_NO_DATA)
    return Check(key, title, "", "", YES, echo(key), Formula(status))


def within(key: str, title: str, unit: str, least: str, most: str, fails: bool) -> Check:
    """The bounds are formulas, or empty. A condition that `fails` the instrument is void on a wrong entry."""
    norm: Formula | str = Formula(least or most) if least or most else NOT_LIMITED
    if least and most:
        ends = [f'IF(ISNUMBER({end}),{in_words(end)},"")' for end in (least, most)]
        norm = Formula(f'IF(COUNT({least},{most})=0,{quoted(NOT_LIMITED)},{ends[0]}&"…"&{ends[1]})')
    outside = [f"AND(ISNUMBER({end}),{key}{sign}N({end}))" for end, sign in ((least, "<"), (most, ">")) if end]
    status = first_of(
        (f"norm_{key}={quoted(NOT_LIMITED)}", IS_INFO),
        (f'OR(NOT(ISNUMBER({key})),norm_{key}="")', HAS_NO_DATA),
        *[void(key)] * fails,
        (f"OR({','.join(outside) or 'FALSE'})", IS_FAILED if fails else IS_NOT_MET),
        otherwise=IS_PASSED,
    )
    return Check(key, title, unit, "most" if most else "least", norm, echo(key), Formula(status))


def series_checks(
    least: Content, repeat_least: Content, hours: Content, clauses: tuple[str, str] = ("", "")
) -> list[Check]:
    return [
        at_least("runs", Measure(f"Учтено измерений в серии{clauses[0]}", '""', Formula("series_count"), ""), least),
        at_least(
            "repeat_runs",
            Measure("Учтено измерений в повторной серии", '""', Formula("repeat_count"), ""),
            repeat_least,
        ),
        at_least(
            "repeat_interval",
            Measure(f"Время между началами серий{clauses[1]}", '"ч"', echo("hours_between"), "0.00"),
            hours,
            IS_INFO,
        ),
    ]


def companion(number: int, fact: str, otherwise: str = '""') -> str:
    return book_property(companion_property(number, fact), otherwise)


def closing_checks(procedure: Procedure) -> list[Check]:
    sound = "rules_blocking=0"
    words, status = Formula(f"IF({sound},{quoted(YES)},{quoted(NO)})"), Formula(f"IF({sound},{IS_PASSED},{IS_NOT_MET})")
    checks = [Check("data", "Данные без ошибок", "", "", YES, words, status)]
    if not procedure.assessment:
        numbers = range(1, MOST_COMPANIONS + 1)
        names = "&".join(f'IFERROR(", "&SpectrumProperty("{companion_property(n, "name")}"),"")' for n in numbers)
        other = ",".join(f'{companion(n, "serial", "serial&" + quoted(""))}<>serial&""' for n in numbers)
        failed = ",".join(f'{companion(n, "verdict")}="fail"' for n in numbers)
        cases = (('value_other_detectors=""', IS_INFO), ("other_serials", IS_NOT_MET), ("other_failed", IS_FAILED))
        parts = {
            "other_serials": ("Другой заводской номер", f"OR({other})"),
            "other_failed": ("Другой детектор не годен", f"OR({failed})"),
        }
        title, value = "Другие детекторы этого хроматографа", Formula(f"MID({names},3,500)")
        checks.append(
            Check(
                "other_detectors", title, "", "", "", value, Formula(first_of(*cases, otherwise=IS_PASSED)), "", parts
            )
        )
    return checks


def processing(procedure: Procedure) -> str:
    """How the signals were treated."""
    return (
        f'"Пики: "&{book_property("Integration")}&IF(series_method="","","; разметка "&series_method)&'
        f'". Цифровой фильтр: "&{book_property("Filter")}&'
        f'". Шум: "&noise_words&"; дрейф: {DRIFT_WORDS[NoiseType(procedure.drift_type)]}."'
    )
