"""The input cells that every kind of procedure has."""

from collections.abc import Sequence
from dataclasses import replace

from workbooks.procedures import Procedure
from workbooks.sheets.baseline import NOISE_METHODS
from workbooks.sheets.checks import Measure
from workbooks.sheets.entry import Input, Sections, yes_no
from workbooks.sheets.formulas import Formula, quoted
from workbooks.sheets.means import means_inputs
from workbooks.vocabulary import BEST, MARKED, MEANS, NO, PERIODIC, PRIMARY, VERIFIERS, YES
from workbooks.vocabulary import InputKind as Kind

STANDARDS = MEANS["standard"][0]
RUSSIAN_TITLE = "Свидетельство о поверке"
BELARUSIAN_TITLE = "Свидетельство о государственной поверке средств измерений"
AMBIENT = {
    "air_temperature": ("Температура окружающего воздуха", "°C", (-50, 70)),
    "air_pressure": ("Атмосферное давление", "кПа", (50, 120)),
    "humidity": ("Относительная влажность", "%", (1.01, 100)),
    "voltage": ("Напряжение питающей сети", "В", (50, 500)),
    "frequency": ("Частота питающей сети", "Гц", (10, 500)),
}
"""With the bounds outside which an entry is in another unit: a humidity of 0,45 is what a spreadsheet makes of 45%."""


def verification() -> list[Input]:
    kinds = {PERIODIC: ("periodic",), PRIMARY: ("primary",)}
    return [
        Input("organization", "Организация"),
        Input("department", "Отдел, лаборатория"),
        Input("verifier", "Поверитель (фамилия, инициалы)", listed_in="lab_verifiers"),
        Input("verified_on", "Дата", Kind.DATE, "например, 21.12.2026", each_time=True),
        Input(
            "verification_kind",
            "Вид поверки",
            Kind.CHOICE,
            "после ремонта — первичная",
            PERIODIC,
            dict(kinds.items()),
            True,
        ),
    ]


def instrument(procedure: Procedure, listed_in: str = "") -> list[Input]:
    detectors = {detector.name: detector.aliases for detector in procedure.detectors}
    only = procedure.detectors[0].name if len(detectors) == 1 else None
    return [
        Input("instrument", "Тип хроматографа"),
        Input("serial", "Заводской номер"),
        Input("factory_number", "Порядковый номер по системе нумерации изготовителя"),
        Input("modules", "Наименование и номера блоков"),
        Input("owner", "Владелец"),
        Input(
            "detector",
            "Тип детектора",
            Kind.CHOICE,
            "после смены нажмите «Пересчитать»",
            only,
            dict(detectors.items()),
            False,
            listed_in,
            required="TRUE",
        ),
        Input("column_type", "Колонка"),
        *[Input("protocol_number", "Номер протокола", each_time=True)] * procedure.assessment,
    ]


def ambient(keys: Sequence[str], required: Sequence[str] = ()) -> list[Input]:
    return [
        Input(
            key,
            f"{title}, {unit}",
            Kind.NUMBER,
            "обязательно" * (key in required),
            each_time=True,
            unit=unit,
            bounds=bounds,
            required="TRUE" * (key in required),
        )
        for key, (title, unit, bounds) in AMBIENT.items()
        if key in keys
    ]


def limit(key: str, measure: Measure, hint: Formula | str, of_files: bool = False) -> Input:
    is_percent = measure.unit == '"%"'
    return Input(
        f"limit_{key}",
        Formula(f'{quoted(measure.title)}&IF({measure.unit}="","",", ")&{measure.unit}'),
        Kind.LIMIT,
        hint,
        unit="%" * is_percent,
        read_in=measure.unit,
        bounds=(0, 100) if is_percent else (0, 1) if key == "detection_limit" else None,
        of_files=of_files and not is_percent,
        required=f'norm_{key}=""',
    )


def fragment(end_hint: str = "пусто — до конца записи") -> list[Input]:
    return [
        Input(
            "noise_begin",
            "Начало фрагмента для шума, с",
            Kind.NUMBER,
            "пусто — с начала записи",
            each_time=True,
            unit="с",
        ),
        Input("noise_end", "Конец фрагмента для шума, с", Kind.NOT_NEGATIVE, end_hint, each_time=True, unit="с"),
    ]


def noise_type(hint: str, default: int | None) -> Input:
    words = Formula(f'noise_words&"; код "&{quoted(hint)}')
    return Input(
        "noise_type",
        "Способ определения шума (код)",
        Kind.CHOICE,
        words,
        default,
        {int(kind): () for kind in NOISE_METHODS},
    )


def starts() -> list[Input]:
    return [
        Input(f"{series}_start", label, Kind.MOMENT, "только если в файлах нет времени", each_time=True, roles=[series])
        for series, label in (("series", "Начало первой серии"), ("repeat", "Начало повторной серии"))
    ]


def runs(procedure: Procedure) -> list[Input]:
    hours, best = procedure.repeat_hours, procedure.runs.best
    return [
        Input(
            "half_width",
            "Полуширина контрольного пика, с",
            Kind.POSITIVE,
            "только если есть лишь таблица результатов",
            unit="с",
            each_time=True,
        ),
        Input(
            "peak_window",
            "Окно поиска пика, ± % времени выхода",
            Kind.POSITIVE,
            "после изменения нажмите «Пересчитать»",
            5,
            unit="%",
            bounds=(0, 100),
        ),
        Input(
            "selection",
            "Отбор измерений",
            Kind.CHOICE,
            f"{best} лучших или все отмеченные «да»"
            if best < procedure.runs.most
            else "учитываются все отмеченные «да»",
            BEST if procedure.runs.selection == "best" else MARKED,
            {BEST: ("best",), MARKED: ("marked",)},
        ),
        Input(
            "repeat_hours",
            "Время между сериями, ч",
            Kind.CHOICE,
            f"{hours[0]:g}" + "".join(f"; по согласованию — {other:g}" for other in hours[1:]),
            hours[0],
            dict.fromkeys(hours, ()),
        ),
        *starts(),
    ]


def paperwork(procedure: Procedure) -> Sections:
    """What only the certificate, the notice and the state register need."""
    titles = {RUSSIAN_TITLE: ("ru", "russia", "Россия"), BELARUSIAN_TITLE: ("by", "belarus", "Беларусь")}
    document = [
        Input("certificate_number", "Номер свидетельства или извещения", each_time=True),
        Input("protocol_number", "Номер протокола", hint="пусто — как у свидетельства", each_time=True),
        Input("record_number", "Номер записи в информационном фонде", hint="известен после выгрузки", each_time=True),
        Input("scope", "Объём поверки, если он сокращён", hint="пусто — в полном объёме", each_time=True),
        Input("interval_months", "Интервал между поверками, месяцев", Kind.POSITIVE, "", procedure.interval_months),
        Input("registry_number", "Регистрационный номер типа СИ", hint="например, 12345-20"),
        Input("manufacture_year", "Год выпуска хроматографа", Kind.POSITIVE),
    ]
    lab = [
        Input("accreditation", "Номер записи об аккредитации"),
        Input("chief", "Руководитель (должность, фамилия, инициалы)"),
        Input(
            "certificate_title",
            "Название свидетельства",
            Kind.CHOICE,
            "второе — для Беларуси",
            RUSSIAN_TITLE,
            dict(titles.items()),
        ),
        *(
            Input(
                f"verifier_{n}",
                f"Поверитель {n} в списке для выбора",
                shown_if=f"COUNTA(verifier_{n - 1},verifier_{n})>0" * (n > 1),
            )
            for n in range(1, VERIFIERS + 1)
        ),
    ]
    register = [
        Input("sign_cipher", "Условный шифр знака поверки", hint="от одной до трёх заглавных букв"),
        Input("sticker_number", "Номер наклейки", hint="11 цифр, или «нет»", each_time=True),
        yes_no("sign_in_passport", "Знак поверки нанесён в паспорт", "", NO),
        yes_no("sign_on_instrument", "Знак поверки нанесён на прибор", "", YES),
    ]
    return (
        ("Документ", document),
        ("Средства поверки", means_inputs()),
        ("Лаборатория", lab),
        ("Для ФГИС «Аршин»", register),
    )


def arranged(procedure: Procedure, sections: Sections, first: Sequence[str]) -> Sections:
    """What is typed every time, then what is typed once for an instrument, before all that may stay as it is."""
    every = {one.key: one for _title, entries in sections for one in entries}
    yearly = [
        "verified_on",
        *(key for key, one in every.items() if one.each_time and one.required),
        *AMBIENT,
        "verifier",
    ]
    once = ["detector", "instrument", "serial", *first, "organization"]
    groups = [("При каждой поверке", yearly), ("Прибор и проба", once)]
    taken = {*yearly, *once}
    if procedure.assessment:
        every["verifier"] = replace(every["verifier"], listed_in="")
    rest = ((title, [every[one.key] for one in entries if one.key not in taken]) for title, entries in sections)
    return [
        *((title, [every[key] for key in dict.fromkeys(keys) if key in every]) for title, keys in groups),
        *((title, entries) for title, entries in rest if entries),
    ]
