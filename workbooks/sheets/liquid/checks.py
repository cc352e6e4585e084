"""What a liquid chromatograph's protocol checks."""

from collections.abc import Callable
from dataclasses import replace

from workbooks.procedures.liquid import SIGNAL_TO_NOISE, LiquidProcedure, Step
from workbooks.sheets import checks
from workbooks.sheets.checks import (
    HAS_NO_DATA,
    IS_FAILED,
    IS_INFO,
    IS_NOT_MET,
    IS_PASSED,
    Check,
    Findings,
    Measure,
)
from workbooks.sheets.formulas import Formula, echo, first_of, in_words, quoted, used_limit
from workbooks.sheets.inputs import AMBIENT
from workbooks.sheets.liquid.presets import stated_limit
from workbooks.vocabulary import NOT_LIMITED

_FREE = quoted(NOT_LIMITED)


def measures(procedure: LiquidProcedure) -> dict[str, Measure]:
    table = checks.measures("converted_noise", "converted_drift", "printed_unit")
    table[SIGNAL_TO_NOISE] = Measure("Отношение сигнал/шум", '""', echo("used_ratio"), "0.0")
    if procedure.runs.peaks > 1:
        table["change_area"] = replace(table["change_area"], title="Изменение суммы площадей пиков")
    return table


def _clause(procedure: LiquidProcedure, key: str) -> str:
    return f" ({procedure.clauses[key]})" if key in procedure.clauses else ""


def _limited(procedure: LiquidProcedure) -> list[Check]:
    table, rows = measures(procedure), []
    for key in procedure.all_checks:
        measure = replace(table[key], title=table[key].title + _clause(procedure, key))
        limit = f"IF(by_own_method=1,{_FREE},{used_limit(key, stated_limit(key))})"
        rows.append(checks.limited(key, measure, limit, from_below=key == SIGNAL_TO_NOISE))
    return rows


def _version_number(version: str) -> int:
    """5.106 comes after 5.73, and 5.8 is 5.80."""
    major, _point, minor = version.partition(".")
    return 10000 * int(major) + int(minor.ljust(2, "0"))


def _version(step: Step, title: str) -> Check:
    """What follows a second point or a space is ignored."""

    def by_program(said: Callable[[str], str]) -> str:
        cases = [(f"{key}_program={quoted(name)}", said(least)) for name, least in step.versions]
        return first_of(*cases) if len(cases) > 1 else cases[0][1]

    key, dotted, minor, ratio = (f"{step.key}{part}" for part in ("", "_dotted", "_minor", "_ratio"))
    point, least = f'FIND(".",{dotted})', by_program(lambda version: str(max(1, _version_number(version))))
    number = f"10000*VALUE(LEFT({dotted},{point}-1))+VALUE({minor})*IF(LEN({minor})=1,10,1)"
    parts = {
        dotted: ("С точками", f'SUBSTITUTE(SUBSTITUTE(TRIM({key}&""),",",".")," ",".")&".00."'),
        minor: ("После точки", f'MID({dotted},{point}+1,FIND(".",{dotted},{point}+1)-{point}-1)'),
        ratio: ("К наименьшей версии", f'IFERROR(({number})/{least},"")'),
    }
    status = first_of(
        # Twenty times the least version is another program's number, or has lost its point.
        (f'OR({key}="",{ratio}="",N({ratio})>=20)', HAS_NO_DATA),
        *[checks.void(key)] * step.fails,
        (f"{ratio}>=1", IS_PASSED),
        otherwise=IS_FAILED if step.fails else IS_NOT_MET,
    )
    named = Formula(f'{quoted(title)}&IF({key}_program="","",": "&{key}_program)') if step.versions[1:] else title
    return Check(key, named, "", "", Formula(f'"≥ "&{by_program(quoted)}'), echo(key), Formula(status), "", parts)


def _step(procedure: LiquidProcedure, step: Step) -> Check:
    title = f"{step.title} ({step.clause})"
    if step.kind == "confirm":
        return checks.confirmed(step.key, title, step.fails)
    if step.kind == "version":
        return _version(step, title)
    least, most = ("" if end is None else repr(end) for end in (step.least, step.most))
    least = stated_limit(step.key) if step.key in procedure.preset_steps else least
    return checks.within(step.key, title, step.unit, least, most, step.fails)


def _conditions(procedure: LiquidProcedure) -> list[Check]:
    def needed(value: str, *keys: str) -> Formula:
        """Data are asked for only where some limit rests on them."""
        free = ",".join(f"norm_{key}={_FREE}" for key in procedure.all_checks if key.startswith(keys))
        return Formula(f"IF(AND({free}),{_FREE},{value})")

    rows = [_step(procedure, step) for step in procedure.steps]
    if procedure.own_method:
        own = checks.confirmed("method_accuracy", f"Нормативы методики измерений выполнены ({procedure.own_method})")
        rows.append(replace(own, status=Formula(f"IF(by_own_method=1,{own.status.text},{IS_INFO})")))
    for key, (least, most) in procedure.ambient.items():
        title, unit = AMBIENT[key][0] + _clause(procedure, "ambient"), AMBIENT[key][1]
        rows.append(
            checks.within(key, title, unit, repr(least) * bool(least or key == "air_temperature"), repr(most), False)
        )
    length = Measure(
        "Длительность записи шума" + _clause(procedure, "baseline_length"), '"мин"', echo("baseline_minutes"), "0.00"
    )
    minutes, least_runs = (
        needed(f"{procedure.baseline.minutes:g}", "noise", "drift", "detection"),
        str(procedure.runs.least),
    )
    # A record of 30 minutes ends a sample or two before the thirtieth.
    rows.append(checks.at_least("baseline_length", length, minutes, slack="(2*N(record_interval)+1E-6)/60"))
    clauses = (_clause(procedure, "runs"), _clause(procedure, "repeat_interval"))
    counts = (needed(least_runs, "rsd", "change"), needed(least_runs, "change"), needed("repeat_hours", "change"))
    return rows + checks.series_checks(*counts, clauses)


def findings(procedure: LiquidProcedure) -> Findings:
    return Findings(
        _limited(procedure),
        _conditions(procedure),
        checks.processing(procedure) + "&fragment_words&sample_words",
        [("Дозирование:", echo("dosing"))],
        "by_own_method=1",
    )


def processing_words(procedure: LiquidProcedure) -> dict[str, str]:
    begin, end = (in_words(f"ROUND({name}/60,1)") for name in ("used_begin", "used_end"))
    where = f'" Фрагмент нулевого сигнала: "&{begin}&"–"&{end}&" мин."'
    mass = f'" Проба: "&{in_words("printed_concentration")}&" мг/дм³, "&{in_words("used_volume")}&" мкл."'
    method = [("by_own_method=1", '" Характеристики определены по методике измерений: "&method_document&"."')]
    return {
        "fragment_words": first_of(("COUNT(used_begin,used_end)=2", where)),
        "sample_words": first_of(
            *method * bool(procedure.own_method), ("COUNT(used_concentration,used_volume)=2", mass)
        ),
    }
