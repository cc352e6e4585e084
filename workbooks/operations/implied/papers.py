"""The inputs for the certificate, the notice and the state register, and the check of the other detectors."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from pyfuncs.rules.evidence import Evidence
from pyfuncs.typed import BLANKS, NO, YES
from workbooks.form import Form, Need, Todo
from workbooks.form.checks import Check, CheckKind
from workbooks.form.inputs import Choices, Input, Section, yes_no
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import FREE, Formula, finding, words_of
from workbooks.operations.implied import means
from workbooks.vocabulary import (
    DOCUMENT_NAME,
    FINDINGS_NAME,
    MOST_COMPANIONS,
    UNNAMED_DOCUMENT,
    VERIFIERS,
    Lifetime,
    companion_property,
    longest_interval,
)
from workbooks.vocabulary import InputKind as Kind

NUMBER_WORDS = "номер свидетельства или извещения"
_RUSSIAN_TITLE = "Свидетельство о поверке"
_TITLES: Choices = {
    _RUSSIAN_TITLE: ("ru", "russia", "Россия"),
    "Свидетельство о государственной поверке средств измерений": ("by", "belarus", "Беларусь"),
}


def _lab_inputs() -> Iterator[Input]:
    yield Input("accreditation", "Номер записи об аккредитации")
    yield Input("chief", "Руководитель (должность, фамилия, инициалы)")
    yield Input(
        "certificate_title", "Название свидетельства", Kind.CHOICE, "второе — для Беларуси", _RUSSIAN_TITLE, _TITLES
    )
    yield Input("number_pattern", "Образец номера документа", hint="например, {вид}-{шифр}/{дата}/{0001}")
    for number in range(1, VERIFIERS + 1):
        shown = [f"verifier_{number - 1}", f"verifier_{number}"] if number > 1 else []
        yield Input(f"verifier_{number}", f"Поверитель {number} в списке для выбора", shown_if=shown)


def _gaps(form: Form, evidence: Evidence) -> dict[str, str]:
    """The missing inputs that keep the papers drafts, by key. Only the first detector reports the shared ones."""

    def is_lacking(key: str, need: Need) -> bool:
        return need.is_lacking(evidence) if need.is_lacking else evidence.text(key).casefold() in BLANKS

    gaps = {key: need.words for key, need in form.needs.items() if form.builds(key) and is_lacking(key, need)}
    is_unnamed = form.procedure.document == UNNAMED_DOCUMENT and not form.place.index
    return gaps | ({DOCUMENT_NAME: "обозначение методики"} if is_unnamed else {})


def _gaps_words(form: Form, is_protocol: bool, evidence: Evidence) -> str:
    """The missing inputs in words. A protocol that has its own number does not need the certificate's."""
    gaps = _gaps(form, evidence)
    if is_protocol and evidence.text("protocol_number").casefold() not in BLANKS:
        gaps.pop("certificate_number", None)
    return ", ".join(gaps.values())


def _of_all_detectors(form: Form, key: str) -> Formula:
    each = [f'IFERROR(Finding({FINDINGS_NAME}{place.suffix},"{key}"),"")' for place in form.place.every]
    listed = "&".join(f'IF({one}="","",", "&{one})' for one in each)
    return Formula(f"MID({listed},3,2000)" if each[1:] else each[0])


def _to_enter(form: Form, evidence: Evidence) -> list[Todo]:
    """The to-do items for the certificate. Its number is not one if «Оформить» will make it from the lab's pattern."""
    gaps = _gaps(form, evidence)
    pattern = evidence.text("number_pattern").casefold()
    if pattern and "certificate_number" in gaps:
        del gaps["certificate_number"]
        if "{шифр}" in pattern and not evidence.text("sign_cipher"):
            gaps["sign_cipher"] = "шифр знака поверки, он входит в номер"
    asked = (key for key in gaps if not (key in form.inputs and form.inputs[key].is_lacking(evidence)))
    due = (key for key in asked if key != "standard_1" or evidence.number("has_data"))
    return [Todo(f"Для свидетельства введите: {gaps[key]}", key) for key in due]


def _companions(evidence: Evidence) -> list[dict[str, str]]:
    facts, properties = ("name", "serial", "verdict", "results", "reasons", "simulated"), evidence.record.properties
    numbers = (number for number in range(1, MOST_COMPANIONS + 1) if companion_property(number, "name") in properties)
    return [{fact: str(properties.get(companion_property(n, fact)) or "") for fact in facts} for n in numbers]


def _companions_words(fact: str, evidence: Evidence) -> str:
    return " ".join(f"Детектор {one['name']}: {one[fact]}." for one in _companions(evidence) if one[fact])


def _other_serials(evidence: Evidence) -> str:
    return " ".join(one["serial"] or "—" for one in _companions(evidence) if one["serial"] != evidence.text("serial"))


def is_simulated(evidence: Evidence) -> bool:
    layers = (layer for record in (evidence.record, *evidence.others) for layer in record.layers.values())
    return any(layer.source.simulated for layer in layers) or any(one["simulated"] for one in _companions(evidence))


@dataclass(frozen=True)
class Papers(Operation):
    kind = "papers"
    is_of_instrument = True

    def declare(self, form: Form) -> None:
        number_label = "Номер протокола"
        if form.procedure.assessment:
            form.add_inputs(Section.INSTRUMENT, Input("protocol_number", number_label, lifetime=Lifetime.VERIFICATION))
            form.add_step(
                "used_protocol_number", number_label, Formula('protocol_number&""'), watch=None, is_field=True
            )
        else:
            self._declare_certificate(form, number_label)
        if not form.place.index and (form.place.is_among_others or not form.procedure.assessment):
            self._declare_other_detectors(form)

    def _declare_certificate(self, form: Form, number_label: str) -> None:
        self._declare_inputs(form)
        form.todos.append(partial(_to_enter, form))
        form.tell_rules("sign_cipher")
        number = Formula('IF(protocol_number="",certificate_number&"",protocol_number)')
        form.add_step("used_protocol_number", number_label, number, watch=None, is_field=True)
        form.add_need("registry_number", "регистрационный номер типа")
        form.add_need("standard_1", "стандартный образец или эталон", lambda x: not means.has_standard(x))
        form.add_need("certificate_number", NUMBER_WORDS)
        form.tell_rules(
            *(one.key for one in form.sections[Section.MEANS]), "scope", "protocol_number", "number_pattern"
        )
        form.add_wording("used_means", means.means_words)
        form.add_wording(
            "used_scope", lambda x: "в полном объёме" if x.text("scope").casefold() in BLANKS else x.text("scope")
        )
        form.add_step("used_means", "Средства поверки", words_of("used_means"), watch=None, is_field=True)
        form.add_step("used_scope", "Объём поверки", words_of("used_scope"), watch=None, is_field=True)
        for key, paper in (("draft_gaps", "свидетельство или извещение"), ("protocol_gaps", "протокол")):
            form.add_wording(key, partial(_gaps_words, form, key == "protocol_gaps"))
            form.add_step(key, f"Без чего {paper} остаётся проектом", _of_all_detectors(form, key))
        form.rules.append(means.expired)

    def _declare_inputs(self, form: Form) -> None:
        given = Formula('IF(number_pattern="","без него документ — проект","пусто — его выдаст кнопка «Оформить»")')
        form.add_inputs(
            Section.EACH_TIME,
            Input(
                "certificate_number", "Номер свидетельства или извещения", hint=given, lifetime=Lifetime.VERIFICATION
            ),
        )
        form.add_inputs(
            Section.ONCE, Input("registry_number", "Регистрационный номер типа СИ", hint="например, 12345-20")
        )
        form.add_inputs(
            Section.DOCUMENT,
            Input(
                "protocol_number", "Номер протокола", hint="пусто — как у свидетельства", lifetime=Lifetime.VERIFICATION
            ),
            Input(
                "record_number",
                "Номер записи в информационном фонде",
                hint="известен после выгрузки",
                lifetime=Lifetime.VERIFICATION,
            ),
            Input(
                "scope",
                "Объём поверки, если он сокращён",
                hint="пусто — в полном объёме",
                lifetime=Lifetime.VERIFICATION,
            ),
            Input(
                "interval_months",
                "Интервал между поверками, месяцев",
                Kind.POSITIVE,
                "",
                form.procedure.interval_months,
                bounds=(1, longest_interval(form.procedure.interval_months)),
            ),
            Input("manufacture_year", "Год выпуска хроматографа", Kind.POSITIVE, lifetime=Lifetime.INSTRUMENT),
        )
        for section, inputs in ((Section.MEANS, means.means_inputs()), (Section.LAB, _lab_inputs())):
            form.add_inputs(section, *(replace(one, lifetime=Lifetime.LAB) for one in inputs))
        form.add_inputs(
            Section.REGISTER,
            Input(
                "sign_cipher",
                "Условный шифр знака поверки",
                hint="от одной до трёх заглавных букв",
                lifetime=Lifetime.LAB,
            ),
            Input("sticker_number", "Номер наклейки", hint="11 цифр, или «нет»", lifetime=Lifetime.VERIFICATION),
            yes_no("sign_in_passport", "Знак поверки нанесён в паспорт", "", NO),
            yes_no("sign_on_instrument", "Знак поверки нанесён на прибор", "", YES),
        )

    def _declare_other_detectors(self, form: Form) -> None:
        """Adds the check that the other detectors pass.

        They are this workbook's detectors, and those whose results were joined from other workbooks. If a joined
        detector has another serial number, the check is not judged.
        """
        others = form.place.every[1:]
        codes = [f"detector_code{one.suffix}" for one in others]
        form.add_wording(
            "others", lambda x: ", ".join([*(one.label for one in others), *(c["name"] for c in _companions(x))])
        )
        form.add_wording(
            "others_failed", lambda x: " ".join(one["name"] for one in _companions(x) if one["verdict"] == "fail")
        )
        form.add_wording("other_serials", _other_serials)
        for fact in ("results", "reasons"):
            form.add_wording(f"other_{fact}", partial(_companions_words, fact))
        holds, lacks = f'{finding("others_failed")}=""', f'IFERROR({finding("other_serials")},"?")<>""'
        if codes:
            none_fails, one_is_open = (",".join(f'{code}<>"{word}"' for code in codes) for word in ("fail", "pass"))
            holds = f"AND({none_fails},{holds})"
            lacks = f"AND(IFERROR({holds},1),OR({one_is_open},{lacks}))"
        check = Check(
            "other_detectors",
            "Другие детекторы этого хроматографа",
            words_of("others"),
            kind=CheckKind.CONDITION,
            norm=Formula('""' if codes else f'IF(value_other_detectors="",{FREE},"")'),
            holds=holds,
            lacks=lacks,
            is_printed=not codes,
        )
        form.add_check(self, check)

    def simulate(self, demo: Demo) -> None:
        demo.settings |= {
            "standard_1": "ГСО 0000-0000 (имитация)",
            "registry_number": "00000-00",
            "certificate_number": "0",
        }
