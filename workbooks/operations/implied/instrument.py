"""The instrument's details, the date, and the sheet Опробование, to which other operations add their blocks."""

from dataclasses import dataclass

from pyfuncs.layers import SERIES_METHOD
from pyfuncs.peaks.settings import Integration
from pyfuncs.rules.evidence import Evidence
from workbooks.form import TRIAL_SHEET, Form, SheetPlan
from workbooks.form.inputs import Choices, Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import Formula, echo, layer_property, typed_or
from workbooks.layout import SheetRule
from workbooks.sheets.heading import write_instrument
from workbooks.sheets.page import Page
from workbooks.vocabulary import DETECTORS_NAME, DOCUMENT_NAME, PERIODIC, PRIMARY, UNSCHEDULED, InputKind, Lifetime

_KINDS: Choices = {PERIODIC: ("periodic",), PRIMARY: ("primary",), UNSCHEDULED: ("unscheduled", "extraordinary")}
_NEEDS = {"verified_on": "дата", "instrument": "тип хроматографа", "serial": "заводской номер", "owner": "владелец"}
_TRIAL_WIDTHS = (25, 5, 14.5, 13.5, 13.5, 15)


def _processing(evidence: Evidence) -> str:
    """The protocol's sentence on integration and filtering. Default settings are not mentioned."""
    record = evidence.record
    settings = record.integration.title if record.integration != Integration() else ""
    peaks = "; ".join(filter(None, (settings, str(record.properties.get(SERIES_METHOD) or ""))))
    words = {"Разметка пиков": peaks, "Цифровой фильтр": record.smoothing.title if record.smoothing else ""}
    return " ".join(f"{label}: {text}." for label, text in words.items() if text)


def _write_head(page: Page) -> None:
    day = typed_or("verified_on", layer_property("Injected", "trial_layer"))
    write_instrument(page, ("Колонка:", echo("column_type")), ("Дата:", day, "date"))


def _declare_instrument(form: Form) -> None:
    form.add_inputs(
        Section.EACH_TIME,
        Input("verified_on", "Дата", InputKind.DATE, "например, 21.12.2026", lifetime=Lifetime.VERIFICATION),
    )
    form.add_inputs(
        Section.ONCE,
        Input("instrument", "Тип хроматографа"),
        Input("serial", "Заводской номер"),
        Input("owner", "Владелец", lifetime=Lifetime.INSTRUMENT),
    )
    for key, words in _NEEDS.items():
        form.add_need(key, words)
    form.add_inputs(
        Section.INSTRUMENT,
        Input(
            "verification_kind",
            "Вид поверки",
            InputKind.CHOICE,
            "после ремонта — первичная",
            PERIODIC,
            _KINDS,
            Lifetime.VERIFICATION,
        ),
        Input("department", "Отдел, лаборатория", lifetime=Lifetime.LAB),
        Input("factory_number", "Порядковый номер по системе нумерации изготовителя", lifetime=Lifetime.INSTRUMENT),
        Input("modules", "Наименование и номера блоков", lifetime=Lifetime.INSTRUMENT),
        Input("place", "Место поверки", hint="адрес или помещение", lifetime=Lifetime.INSTRUMENT),
        Input("software_name", "ПО хроматографа: наименование"),
        Input("software_version", "ПО хроматографа: версия", hint="как на экране", lifetime=Lifetime.VERIFICATION),
    )
    software = Formula('TRIM(software_name&IF(software_version="",""," версии "&software_version))')
    form.add_step("used_software", "ПО хроматографа", software, watch=None, is_field=True)
    form.add_step(
        "used_document", "Документ, по которому выполнена поверка", Formula(f'{DOCUMENT_NAME}&""'), is_field=True
    )


@dataclass(frozen=True)
class Instrument(Operation):
    kind = "instrument"

    def declare(self, form: Form) -> None:
        with form.of_instrument():
            _declare_instrument(form)
        own = [one for one in form.procedure.detectors if form.place.detector in ("", one.name)]
        detector = Input(
            "detector",
            "Тип детектора",
            InputKind.CHOICE,
            "после смены нажмите «Пересчитать»" if own[1:] else "",
            None if own[1:] else own[0].name,
            {one.name: one.aliases for one in own},
            listed_in=DETECTORS_NAME,
            required=True,
        )
        form.add_inputs(Section.ONCE, detector)
        form.add_inputs(Section.SAMPLE, Input("column_type", "Колонка"))
        form.tell_rules("serial")
        form.add_wording("processing", _processing)
        subtitle, rule = "Исследование статистических характеристик шума", SheetRule()
        if form.procedure.report:
            subtitle, rule = "Проба, режим и файлы", SheetRule(None, ["signal_count"])
            form.add_step("signal_count", "Наибольший занятый слой", Formula(form.record_property("LayerCount", "0")))
        form.add_sheet(SheetPlan(TRIAL_SHEET, "Опробование", _TRIAL_WIDTHS, 20, subtitle, 4, rule=rule), _write_head)

    def simulate(self, demo: Demo) -> None:
        demo.settings |= {
            "organization": "Демонстрация xlchrom",
            "instrument": "Учебный (имитация)",
            "serial": "0000",
            "verifier": "Поверитель (имитация)",
            "modules": "Блок детектора (имитация)",
            "verified_on": "04.03.2026",
            "owner": "Учебная лаборатория",
            "place": "помещение владельца",
        }
