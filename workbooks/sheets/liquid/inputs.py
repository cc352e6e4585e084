"""The input cells of a liquid chromatograph's verification. An empty one stands for the procedure's preset."""

from dataclasses import replace

from workbooks.procedures.liquid import SIGNAL_TO_NOISE, LiquidProcedure, Step
from workbooks.procedures.model import AMBIENT
from workbooks.sheets import inputs
from workbooks.sheets.entry import Input, Sections, yes_no
from workbooks.sheets.formulas import Formula, quoted
from workbooks.sheets.liquid.checks import measures
from workbooks.sheets.liquid.presets import DETECTORS_NAME, stated_limit
from workbooks.vocabulary import AUTOMATIC, BY_OWN_METHOD, BY_PROCEDURE, INFO, MANUAL, NOT_LIMITED, YES, peak_names
from workbooks.vocabulary import InputKind as Kind


def liquid_inputs(procedure: LiquidProcedure) -> Sections:
    table = measures(procedure)
    limits = [
        replace(
            inputs.limit(key, table[key], Formula(stated_limit(key))),
            shown_if=f'OR(limit_{key}<>"",{stated_limit(key)}<>{quoted(NOT_LIMITED)})',
        )
        for key in procedure.all_checks
    ]
    sections = (
        ("Поверка", inputs.verification()),
        ("Хроматограф", inputs.instrument(procedure, DETECTORS_NAME)),
        ("Операции поверки", [*(one for step in procedure.steps for one in _step(step)), *_operations(procedure)]),
        (
            "Условия поверки",
            inputs.ambient(
                [key for key in AMBIENT if key in (*AMBIENT[:3], *procedure.ambient)], list(procedure.ambient)
            ),
        ),
        ("Контрольный раствор и режим (пусто — по методике)", _sample(procedure)),
        ("Обработка", _processing(procedure)),
        ("Нормы (пусто — по методике; ужесточить можно, ослабить нельзя)", limits),
    )
    return inputs.arranged(procedure, sections, ("condition_set", "dosing"))


def _step(step: Step) -> list[Input]:
    if step.kind == "confirm":
        return [yes_no(step.key, step.title, required="TRUE")]
    if step.kind == "number":
        return [
            Input(
                step.key,
                f"{step.title}, {step.unit}".removesuffix(", "),
                Kind.NUMBER,
                each_time=True,
                unit=step.unit,
                required=f"status_{step.key}<>{quoted(INFO)}",
            )
        ]
    version = Input(step.key, step.title, hint="как на экране; обязательно", each_time=True, required="TRUE")
    if len(step.versions) == 1:
        return [version]
    programs = {name: () for name, _least in step.versions}
    return [
        Input(
            f"{step.key}_program",
            f"{step.title}: программа",
            Kind.CHOICE,
            "обязательно",
            None,
            dict(programs.items()),
            required="TRUE",
        ),
        version,
    ]


def _operations(procedure: LiquidProcedure) -> list[Input]:
    found = []
    if SIGNAL_TO_NOISE in procedure.all_checks:
        hint = "для флуориметрического детектора"
        found.append(
            Input(
                SIGNAL_TO_NOISE,
                "Отношение сигнал/шум по тесту детектора",
                Kind.POSITIVE,
                hint,
                each_time=True,
                is_large=True,
                required='AND(preset_ratio="raman",by_own_method=0)',
                shown_if='OR(preset_ratio<>"",detector="")',
            )
        )
    if procedure.own_method:
        routes = {BY_PROCEDURE: ("procedure",), BY_OWN_METHOD: ("method",)}
        found += [
            Input(
                "route",
                "Характеристики определяются",
                Kind.CHOICE,
                procedure.own_method,
                BY_PROCEDURE,
                dict(routes.items()),
                True,
            ),
            Input("method_document", "Методика измерений", hint="если поверка идёт по ней"),
            yes_no(
                "method_accuracy",
                "Нормативы контроля методики измерений выполнены",
                "если поверка идёт по ней",
                required="by_own_method=1",
            ),
        ]
    return found


def _sample(procedure: LiquidProcedure) -> list[Input]:
    sets = range(1, max(len(detector.conditions) for detector in procedure.detectors) + 1)
    dosings = {AUTOMATIC: ("auto", "automatic"), MANUAL: ("manual",)}
    names = peak_names(procedure.runs.peaks)
    return [
        Input("condition_set", "Номер условий", Kind.CHOICE, Formula("preset_substance"), 1, dict.fromkeys(sets, ())),
        *(
            Input(name, "Имя контрольного пика" + f" {n}" * (len(names) > 1), hint="заполняется при выборе пика")
            for n, name in enumerate(names, 1)
        ),
        Input("substance", "Контрольное вещество", hint="если не то, что указано выше"),
        Input(
            "concentration",
            "Массовая концентрация, мг/дм³",
            Kind.POSITIVE,
            Formula("preset_concentration"),
            unit="мг/дм³",
        ),
        Input("volume", "Объём пробы, мкл", Kind.POSITIVE, Formula("preset_volume"), unit="мкл"),
        Input("flow", "Скорость потока элюента, см³/мин", Kind.POSITIVE, Formula("preset_flow"), unit="см³/мин"),
        Input("dosing", "Дозирование", Kind.CHOICE, "автоматическое или ручное", AUTOMATIC, dict(dosings.items())),
    ]


def _processing(procedure: LiquidProcedure) -> list[Input]:
    baseline = procedure.baseline
    ranges = [
        Input(
            f"{role}_range",
            f"Шкала при записи {what}, ед. на вольт",
            Kind.POSITIVE,
            Formula(f"preset_{role}_per_volt"),
            is_large=True,
            shown_if=f'OR(N(preset_{role}_per_volt)>0,base_unit="V",{role}_range<>"")',
        )
        for role, what in (("noise", "шума"), ("peak", "пиков"))
    ]
    quiet = [
        Input(
            f"ratio_{end}",
            f"{word} участка шума для сигнал/шум, с",
            Kind.POSITIVE,
            "пусто — последние 30 с опробования",
            each_time=True,
            shown_if='preset_ratio="rms"',
        )
        for end, word in (("begin", "Начало"), ("end", "Конец"))
    ]
    types = " или ".join(map(str, (procedure.noise_type, *baseline.other_types)))
    types += "".join(f"; в {program} — {kind}" for program, kind in baseline.program_types.items())
    factor = Formula('"Множитель из «"&signal_unit&"» в «"&printed_unit&"»"')
    return [
        *inputs.fragment(f"пусто — {baseline.minutes:g} мин" if baseline.slide_minutes else "пусто — до конца записи"),
        Input("noise_window", "Окно шума, с", Kind.POSITIVE, Formula(f"{baseline.window_s:g}")),
        Input("noise_step", "Шаг окна, с", Kind.NOT_NEGATIVE, "пусто — равен окну"),
        inputs.noise_type(f"по методике — {types}", None if baseline.program_types else procedure.noise_type),
        *[yes_no("spike", "Исключать один случайный выброс", "об этом будет сказано в протоколе", YES)]
        * baseline.spike,
        Input(
            "unit_factor",
            factor,
            Kind.POSITIVE,
            "только если единица не переводится сама",
            each_time=True,
            is_large=True,
            of_files=True,
            required="needs_factor=1",
            shown_if='OR(needs_factor=1,unit_factor<>"")',
        ),
        *ranges * any(any(detector.per_volt) for detector in procedure.detectors),
        *quiet * any(detector.signal_to_noise == "rms" for detector in procedure.detectors),
        *inputs.runs(procedure),
    ]
