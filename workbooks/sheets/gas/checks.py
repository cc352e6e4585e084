"""What a gas chromatograph's protocol checks."""

from pyfuncs.noise import NoiseType
from workbooks.procedures.gas import GasProcedure
from workbooks.sheets import checks
from workbooks.sheets.checks import Check, Findings, Measure
from workbooks.sheets.formulas import echo, in_words, quoted, used_limit
from workbooks.sheets.inputs import AMBIENT
from workbooks.vocabulary import NOT_LIMITED


def measures(procedure: GasProcedure) -> dict[str, Measure]:
    if procedure.conversion:
        return checks.measures("converted_noise", "converted_drift", "printed_unit")
    return checks.measures("noise", "drift", "signal_unit")


def repeat_measures(procedure: GasProcedure) -> dict[str, Measure]:
    """No source limits the repeat's own RSD, but a lab may."""
    return {
        f"repeat_rsd_{key}": Measure(f"ОСКО {words} в повторной серии", '"%"', echo(f"repeat_rsd_{key}"), "0.000")
        for key, words in checks.OF.items()
        if f"rsd_{key}" in procedure.all_checks
    }


def conditions(procedure: GasProcedure) -> list[str]:
    return [key for key in AMBIENT if key != "frequency" or key in procedure.ambient]


def own_noise_types(procedure: GasProcedure) -> list[int]:
    """The UniChrom manual reads the standard's noise both ways."""
    return list(dict.fromkeys((procedure.noise_type, NoiseType.STB.value)))


def _limited(procedure: GasProcedure) -> list[Check]:
    table = {key: measures(procedure)[key] for key in procedure.all_checks} | repeat_measures(procedure)
    return [
        checks.limited(key, measure, used_limit(key, quoted("" if key in procedure.checks else NOT_LIMITED)))
        for key, measure in table.items()
    ]


def findings(procedure: GasProcedure) -> Findings:
    least, length = (
        float(procedure.runs.least),
        Measure("Длительность записи шума", '"полуширин"', echo("baseline_half_widths"), "0.0"),
    )
    rows = [
        checks.confirmed("inspection", "Внешний осмотр и опробование пройдены"),
        *(checks.within(key, *AMBIENT[key][:2], f"{key}_min", f"{key}_max", False) for key in conditions(procedure)),
        checks.at_least("baseline_length", length, procedure.half_widths),
        *checks.series_checks(least, least, echo("repeat_hours")),
    ]
    divided = (
        f'&IF(conversion=1,""," Шум и дрейф разделены на K = "&{in_words("conversion")}&".")' * procedure.conversion
    )
    return Findings(_limited(procedure), rows, checks.processing(procedure) + divided)
