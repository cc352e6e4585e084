"""The input cells of a gas chromatograph's verification."""

from pyfuncs.quantities import RATIO
from workbooks.procedures.gas import GasProcedure, Response
from workbooks.sheets import inputs
from workbooks.sheets.entry import Input, Sections, yes_no
from workbooks.sheets.formulas import Formula, quoted
from workbooks.sheets.gas.checks import conditions, measures, own_noise_types, repeat_measures
from workbooks.sheets.gas.detection import PHOSPHORUS, SULPHUR
from workbooks.vocabulary import NOT_LIMITED
from workbooks.vocabulary import InputKind as Kind


def gas_inputs(procedure: GasProcedure) -> Sections:
    processing = [
        *inputs.fragment(),
        Input("noise_window", "Окно шума, с", Kind.POSITIVE, "пусто — полуширина контрольного пика", unit="с"),
        Input("noise_step", "Шаг окна, с", Kind.NOT_NEGATIVE, "пусто — одна точка", procedure.step_s or None),
        inputs.noise_type(f"по методике — {' или '.join(map(str, own_noise_types(procedure)))}", procedure.noise_type),
        *_conversion() * procedure.conversion,
        *inputs.runs(procedure),
    ]
    sections = (
        ("Нормы по документации на хроматограф (по НД), не более", _limits(procedure)),
        (
            "Поверка",
            [*inputs.verification(), yes_no("inspection", "Внешний осмотр и опробование пройдены", required="TRUE")],
        ),
        ("Хроматограф", inputs.instrument(procedure)),
        ("Контрольная проба и режим", _sample(procedure)),
        ("Условия поверки", inputs.ambient(conditions(procedure))),
        ("Допустимые условия по методике поверки (пусто — не проверяются)", _ranges(procedure)),
        ("Обработка", processing),
    )
    return inputs.arranged(procedure, sections, ("concentration", "volume", "split", "flow", "element", "peak_name"))


def _sample(procedure: GasProcedure) -> list[Input]:
    def among(names: list[str]) -> str:
        return "OR(" + ",".join(['detector=""', *(f"detector={quoted(name)}" for name in names)]) + ")"

    by_element = among([one.name for one in procedure.detectors if one.response is Response.ELEMENT])
    has_flame = among([one.name for one in procedure.detectors if not {"TCD", "ECD", "PID"} & set(one.aliases)])
    is_needed = f"norm_detection_limit<>{quoted(NOT_LIMITED)}" * ("detection_limit" in procedure.all_checks)
    by_volume = 'cmin_unit="г/см³"'
    elements = {PHOSPHORUS: ("фосфор", "phosphorus"), SULPHUR: ("сера", "sulphur", "sulfur")}
    return [
        Input("peak_name", "Имя контрольного пика", hint="заполняется при выборе пика"),
        Input("substance", "Контрольное вещество", hint="если отличается от имени пика"),
        Input("solvent", "В чём (гелии, гексане)"),
        Input(
            "concentration",
            "Концентрация контрольного вещества C₀, мг/см³",
            Kind.POSITIVE,
            "обязательно",
            unit="мг/см³",
            bounds=(0, 3000),
            required=is_needed,
        ),
        Input(
            "volume",
            "Объём вводимой пробы V₀, см³",
            Kind.POSITIVE,
            "обязательно; 1 мкл = 0,001 см³",
            unit="см³",
            required=is_needed,
        ),
        Input(
            "split",
            "Коэффициент деления потока D",
            Kind.POSITIVE,
            "1, если поток не делится",
            1,
            unit=RATIO,
            read_in=quoted(RATIO),
            bounds=(1, 10000),
        ),
        Input(
            "element",
            "Элемент, по которому считают предел",
            Kind.CHOICE,
            "P — фосфор, S — сера",
            PHOSPHORUS,
            dict(elements.items()),
            shown_if=by_element,
        ),
        Input(
            "flow",
            "Расход газа-носителя, см³/мин",
            Kind.POSITIVE,
            Formula(f'IF({by_volume},"обязательно","")'),
            unit="см³/мин",
            required=is_needed and f"AND({is_needed},{by_volume})",
        ),
        Input("air_flow", "Расход воздуха, см³/мин", Kind.NOT_NEGATIVE, shown_if=f'OR({has_flame},air_flow<>"")'),
        Input(
            "hydrogen_flow",
            "Расход водорода, см³/мин",
            Kind.NOT_NEGATIVE,
            shown_if=f'OR({has_flame},hydrogen_flow<>"")',
        ),
        Input("injector_temperature", "Температура инжектора, °C", Kind.NUMBER),
        Input("oven_temperature", "Температура термостата, °C", Kind.NUMBER),
        Input("detector_temperature", "Температура детектора, °C", Kind.NUMBER),
    ]


def _conversion() -> list[Input]:
    return [
        Input(
            "conversion",
            "Коэффициент пересчёта K",
            Kind.POSITIVE,
            "на него делятся шум и дрейф",
            1,
            is_large=True,
            of_files=True,
        ),
        Input("converted_unit", "Единица сигнала после деления на K", hint="например, А или В"),
    ]


def _ranges(procedure: GasProcedure) -> list[Input]:
    found = []
    for key in conditions(procedure):
        title, unit, (least, most) = inputs.AMBIENT[key]
        stated = procedure.ambient.get(key, (None, None))
        for end, word, default in zip(("min", "max"), ("от", "до"), stated, strict=True):
            bounds = (min(0, least) if end == "min" else least, most)
            found.append(
                Input(f"{key}_{end}", f"{title}, {unit}: {word}", Kind.NUMBER, "", default, unit=unit, bounds=bounds)
            )
    return found


def _limits(procedure: GasProcedure) -> list[Input]:
    table = {key: measures(procedure)[key] for key in procedure.all_checks} | repeat_measures(procedure)
    return [
        inputs.limit(key, one, f"число или «{NOT_LIMITED}»" if key in procedure.checks else "если нормируется", True)
        for key, one in table.items()
    ]
