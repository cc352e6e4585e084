"""A control solution with three peaks, summed up as Милихром's METRO program does."""

from workbooks.procedures.liquid import LiquidProcedure
from workbooks.sheets.checks import IS_FAILED, IS_PASSED
from workbooks.sheets.formulas import Formula, echo, first_of, in_words, phrases, when_numbers
from workbooks.sheets.page import Box, Content, Page
from workbooks.sheets.series import hours_between, write_term
from workbooks.vocabulary import TEXT_REPORT_NAME, peak_names

REPORT_WIDTHS = (30, 16, 16, 20, 16)
_PEAKS = ("1", "2", "3")
_SIGNAL = '"Сигнал, "&printed_unit&"·мкл"'


def _write_peaks(page: Page, series: str) -> None:
    def row(label: Content, style: str, *cells: tuple[Content, str]) -> None:
        boxes = (
            Box(value, span, f"{style} center 0.000", name, limit=name.removeprefix("series_"))
            for (value, name), span in zip(cells, (2, 2, 2, 1), strict=True)
        )
        page.line(Box(label, 3, f"{style} fit"), *boxes)

    row(
        "Пик",
        "head small",
        *((text, "") for text in ("Время, мин", "ОСКО времени, %", Formula(_SIGNAL), "ОСКО сигнала, %")),
    )
    for n, name in zip(_PEAKS, peak_names(3), strict=True):
        time, area = f"{series}_mean_time_{n}", f"{series}_mean_area_{n}"
        # Thousandths × s times cm³/min: the two thousands cancel, leaving µL once the minutes are seconds.
        signal = when_numbers(f"{area}*peak_factor*used_flow/60", area, "peak_factor", "used_flow")
        row(
            Formula(f'"{n}. "&{name}'),
            "box",
            (when_numbers(f"{time}/60", time), f"{series}_minutes_{n}"),
            (echo(f"{series}_rsd_time_{n}"), ""),
            (signal, f"{series}_signal_{n}"),
            (echo(f"{series}_rsd_area_{n}"), ""),
        )

    def pooled(quantity: str, formula: str) -> Formula:
        names = [f"{series}_rsd_{quantity}_{n}" for n in _PEAKS]
        return when_numbers(formula.format("+".join(f"{name}^2" for name in names)), *names)

    signals = [f"{series}_signal_{n}" for n in _PEAKS]
    times, areas = ((pooled(one, "SQRT(({})/3)"), f"{series}_rsd_{one}") for one in ("time", "area"))
    row(
        "√(Σv²/3); сумма сигналов",
        "box bold",
        (None, ""),
        times,
        (when_numbers("+".join(signals), *signals), f"{series}_signal"),
        areas,
    )
    times, areas = ((pooled(one, "SQRT({})/3"), f"{series}_literal_{one}") for one in ("time", "area"))
    row("√(Σv²)/3, для справки", "box grey", (None, ""), times, (None, ""), areas)


def write_summary(page: Page) -> None:
    page.section("ОСКО по трём пикам")
    _write_peaks(page, "series")
    page.note(
        "В инструкции напечатано √(Σv²)/3. Программа METRO считает √(Σv²/3), что строже; оно и нормируется.",
        2,
    )


def write_change(page: Page) -> None:
    page.section("Изменение выходного сигнала")
    _write_peaks(page, "repeat")
    page.gap()
    for symbol, series, when in (("A", "series", "начале"), ("At", "repeat", "конце")):
        write_term(
            page,
            symbol,
            Formula(f'"Сумма средних площадей в {when} испытаний, "&printed_unit&"·мкл"'),
            echo(f"{series}_signal"),
            "0.000",
        )
    # From the areas themselves, which are known even when their unit is not.
    before, after = ([f"{series}_mean_area_{n}" for n in _PEAKS] for series in ("series", "repeat"))
    change = when_numbers(f"100*(({'+'.join(after)})/({'+'.join(before)})-1)", *before, *after)
    write_term(
        page,
        "δ",
        "Изменение выходного сигнала, δ = 100·(At − A)/A, %",
        change,
        "bold 0.000",
        "change_area",
        "change_area",
    )
    hours = hours_between()
    assert isinstance(hours.content, Formula)
    write_term(page, "t", "Время между началами серий, ч", hours.content, "0.00", hours.name)


def write_report(page: Page, procedure: LiquidProcedure) -> None:
    def outcome(key: str, title: str) -> None:
        words = first_of(
            (f"status_{key}={IS_PASSED}", '"ПРОШЕЛ"'),
            (f"status_{key}={IS_FAILED}", '"НЕ ПРОШЕЛ"'),
            otherwise='"НЕ ВЫПОЛНЕН"',
        )
        page.across(Formula(f'"Тест {title} "&{words}'), "bold")

    page.across("Расчёт метрологических показателей прибора", "title", 20)
    page.across(Formula("banner"), "bold red center fit")
    page.across(Formula('"Хроматограф "&instrument&", заводской номер "&serial'))
    page.line(Box("Дата поверки"), Box(echo("verified_on"), 1, "date center", "report_date"))
    sample = f'used_substance&", "&{in_words("used_volume")}&" мкл"'
    elution = f'preset_eluent&", поток "&{in_words("ROUND(1000*used_flow,3)")}&" мкл/мин"'
    for label, words in (
        ("Колонка", 'IF(column_type="","не указана",column_type)'),
        ("Проба", sample),
        ("Режим детектора", "preset_mode"),
        ("Режим элюции", elution),
        ("Режим записи шума", "preset_baseline_mode"),
    ):
        page.line(Box(Formula(f'"{label}: "&{words}'), page.width, "wrap", grows=True))
    page.section("СКО выходного сигнала и времён удерживания")
    page.line(
        *(Box(text, 1, "head") for text in ("Номер пика", "Тср, мин", "СКО(Т), %", Formula(_SIGNAL), "СКО(сигнал), %"))
    )
    for n in _PEAKS:
        names = (f"series_minutes_{n}", f"series_rsd_time_{n}", f"series_signal_{n}", f"series_rsd_area_{n}")
        page.line(Box(n, 1, "box center"), *(Box(echo(name), 1, "box center 0.000") for name in names))
    totals = (
        Box(echo(f"series_{name}"), 1, "box bold center 0.000", limit=name)
        for name in ("rsd_time", "signal", "rsd_area")
    )
    page.line(Box("Среднее; для сигнала — сумма", 1, "box bold"), Box(None, 1, "box"), *totals)
    outcome("rsd_time", "СКО времён удерживания")
    outcome("rsd_area", "СКО сигнала")
    page.section("Нулевой сигнал")
    for key, title, test in (("noise", "Шум", "шума"), ("drift", "Дрейф", "дрейфа")):
        page.line(Box(Formula(f'"{title}, "&unit_{key}')), Box(echo(f"value_{key}"), 1, "center science", limit=key))
        outcome(key, test)
    page.section("Повторная серия")
    for label, name, limit in (
        ("Время между сериями, ч", "hours_between", ""),
        ("Сумма сигналов в начале", "series_signal", ""),
        ("Сумма сигналов в конце", "repeat_signal", ""),
        ("Изменение сигнала, %", "change_area", "change_area"),
    ):
        page.line(Box(label), Box(echo(name), 1, "center 0.000", limit=limit))
    outcome("change_area", "изменения сигнала")
    for series, title in (("series", "При расчётах использовано файлов"), ("repeat", "Файлов повторной серии")):
        page.section(Formula(f'"{title}: "&{series}_count'))
        for place in range(procedure.runs.dropped + 1, procedure.runs.most + 1):
            file, note = (f"INDEX({series}_{name},{place})" for name in ("files", "notes"))
            words = f'IF(INDEX({series}_used,{place})=1,{file},IF({file}="","",{file}&" — исключён: "&{note}))'
            page.line(Box(Formula(words), page.width, "small"), height=11, shown_if=f'OR(has_data=0,{file}<>"")')
    page.section(Formula('"Заключение по поверке в целом: "&verdict'))
    page.growing(Formula(phrases(*((f'{n}<>""', n) for n in ("data_faults", "remarks", "reasons")))), 44)
    page.tuck_away("report", "has_data=1")
    page.define(TEXT_REPORT_NAME, page.block(0, page.row - 1, 0, page.width - 1))
