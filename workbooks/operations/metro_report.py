"""The report of Милихром's METRO program, with its signals in the unit of absorbance times microlitres."""

from dataclasses import dataclass
from functools import partial

from pyfuncs.i18n import _
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.notes import why_left_out
from pyfuncs.rules.runs import SeriesPlan
from workbooks.form import Form, SheetPlan
from workbooks.form.procedure import Operation
from workbooks.formulas import Formula, echo, first_of, when_numbers, words_of
from workbooks.keys import Keys
from workbooks.layout import SheetRule, Watch
from workbooks.operations.quantities import OF
from workbooks.operations.repeatability import Repeatability
from workbooks.sheets.page import Box, Page
from workbooks.sheets.protocol import write_notes
from workbooks.vocabulary import TEXT_REPORT_NAME


@dataclass(frozen=True)
class MetroReport(Operation):
    kind = "metro_report"
    needs = ("baseline", "repeatability", "stability")
    heading = "Отчёт программы METRO"

    def declare(self, form: Form) -> None:
        plan = form.series[Role.SERIES]
        series = form.procedure.operation(Repeatability)
        if plan.peaks == 1 or not (plan.pooled and series and series.areas_by_volume) or form.procedure.is_gas:
            message = _(
                "the METRO report needs a liquid chromatograph, several pooled control peaks, and areas by volume."
            )
            raise Keys({}).mistake(self.kind, message)
        for role in (Role.SERIES, Role.REPEAT):
            form.add_block(role.key, partial(_write_literal, role=role, plan=plan), 10)
            for place in range(plan.dropped, plan.most):
                form.add_wording(f"file.{role.key}.{place}", partial(_file_words, role, place))
        sheet = SheetPlan("report", "METRO", (28, 13, 13, 18, 15), 55, rule=SheetRule(["has_data"]))
        form.add_sheet(sheet, partial(_write_report, plan=plan))


def _file_words(role: Role, place: int, evidence: Evidence) -> str:
    series = evidence.series[role]
    if place >= len(series.runs) or (layer := series.runs[place].layer) is None:
        return ""
    why = why_left_out(series.runs[place], series)
    return f"{layer.source.file} — исключён: {why}" if why else layer.source.file


def _write_literal(page: Page, role: Role, plan: SeriesPlan) -> None:
    for quantity in ("time", "area"):
        names = [f"{role.key}_rsd_{one.key}" for one in plan.columns if one.quantity == quantity]
        literal = when_numbers(f"SQRT(SUMSQ({','.join(names)}))/{len(names)}", *names)
        label = f"Для справки: ОСКО {OF[quantity]} по формуле, напечатанной в инструкции"
        name, title = f"{role.key}_literal_{quantity}", f"{role.heading.capitalize()}. {label}"
        page.figure(label, literal, "%", "grey 0.000", name, title=title)
    page.note("В инструкции на число пиков делится корень. С нормой сравнивается значение по METRO, оно строже.")


def _write_outcome(page: Page, key: str, title: str) -> None:
    cases = (f"status_{key}=word_passed", '"ПРОШЕЛ"'), (f"status_{key}=word_failed", '"НЕ ПРОШЕЛ"')
    words = first_of(*cases, otherwise='"НЕ ВЫПОЛНЕН"')
    page.line(Box(Formula(f'"Тест {title} "&{words}'), page.width, "bold", watch=Watch.SHOWN))


def _write_head(page: Page) -> None:
    page.across("Расчёт метрологических показателей прибора", "title", 20)
    page.across(Formula("banner"), "bold red center fit")
    page.across(Formula('"Хроматограф "&instrument&", заводской номер "&serial'))
    page.line(Box("Дата поверки"), Box(echo("verified_on"), 1, "date center", "report_date"))
    for label, words in (
        ("Колонка", 'IF(column_type="","не указана",column_type)'),
        ("Проба", 'used_substance&", "&FigureText(used_volume,0,0)&" мкл"'),
        ("Режим детектора", "used_mode"),
        ("Режим элюции", 'used_eluent&", поток "&FigureText(1000*N(used_flow),0,0)&" мкл/мин"'),
        ("Режим записи шума", "used_baseline_mode"),
    ):
        page.line(Box(Formula(f'"{label}: "&{words}'), page.width, "wrap", grows=True))


def _write_report(page: Page, plan: SeriesPlan) -> None:
    def number(formula: str, style: str = "center 0.000", limit: str = "") -> Box:
        return Box(Formula(formula), 1, style, watch=Watch.SHOWN, limit=limit)

    _write_head(page)
    page.section("СКО выходного сигнала и времён удерживания")
    headings = ("Номер пика", "Тср, мин", "СКО(Т), %", Formula('"Сигнал, "&printed_area_unit'), "СКО(сигнал), %")
    page.line(*(Box(text, 1, "head") for text in headings))
    for peak in range(1, plan.peaks + 1):
        minutes = when_numbers(f"series_mean_time_{peak}/60", f"series_mean_time_{peak}").text
        figures = (minutes, f"series_rsd_time_{peak}", f"series_average_area_{peak}", f"series_rsd_area_{peak}")
        page.line(Box(str(peak), 1, "box center"), *(number(one, "box center 0.000") for one in figures))
    totals = (number(f"series_{name}", "box bold center 0.000", name) for name in ("rsd_time", "area_sum", "rsd_area"))
    page.line(Box("Среднее; для сигнала — сумма", 1, "box bold"), Box(None, 1, "box"), *totals)
    _write_outcome(page, "rsd_time", "СКО времён удерживания")
    _write_outcome(page, "rsd_area", "СКО сигнала")
    page.section("Нулевой сигнал")
    for key, title, test in (("noise", "Шум", "шума"), ("drift", "Дрейф", "дрейфа")):
        page.line(Box(Formula(f'"{title}, "&unit_{key}')), number(f"value_{key}", "center science", key))
        _write_outcome(page, key, test)
    page.section("Повторная серия")
    for label, name in (
        ("Время между сериями, ч", "hours_between"),
        ("Сумма сигналов в начале", "series_area_sum"),
        ("Сумма сигналов в конце", "repeat_area_sum"),
        ("Изменение сигнала, %", "change_area"),
    ):
        page.line(Box(label), number(name, limit=name))
    _write_outcome(page, "change_area", "изменения сигнала")
    for role, title in ((Role.SERIES, "При расчётах использовано файлов"), (Role.REPEAT, "Файлов повторной серии")):
        page.section(Formula(f'"{title}: "&{role.key}_count'))
        first, name = page.row, f"{role.key}_report_files"
        for place in range(plan.dropped, plan.most):
            page.line(
                Box(words_of(f"file.{role.key}.{place}"), page.width, "small"), height=11, shown_if=[name, "!has_data"]
            )
        page.define(name, page.block(first, page.row - 1, 0))
    page.section(Formula('"Заключение по поверке в целом: "&verdict'))
    write_notes(page)
    page.define(TEXT_REPORT_NAME, page.block(0, page.row - 1, 0, page.width - 1))
