"""The last operation to be declared: it adds a cell for each limit and each reason, and the rules of every workbook."""

from dataclasses import dataclass

from pyfuncs.roles import UNICHROM_ROLES
from pyfuncs.rules import copies, edits, processing, times
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import REASON_PREFIX, RuleKind
from pyfuncs.typed import NO, YES
from workbooks.form import Form
from workbooks.form.checks import Check, CheckKind
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation, Setup
from workbooks.formulas import NOTHING, Formula, finding, first_of, quoted, words_of
from workbooks.operations.implied.papers import is_simulated
from workbooks.operations.pasted import declare_pasted
from workbooks.rules import entries, headers, limits
from workbooks.vocabulary import FINDINGS_NAME, NOT_LIMITED, PROCEDURE_DIGEST_NAME, UNAPPLIED_NAME, InputKind, Lifetime

_BANNERS = (
    ("ISERROR(FigureText(1))", "Книгу нельзя пересчитать: надстройка xlchrom не установлена или устарела"),
    ('ISERROR(SpectrumProperty("Version"))', "Хроматограммы в книге не читаются. Нажмите «Проверить книгу»"),
    (f"ISERROR({FINDINGS_NAME})", "Данные не проверены: удалены нужные ячейки. Нажмите «Проверить книгу»"),
    ("simulated=1", "ИМИТАЦИЯ: хроматограммы смоделированы, документ не для подписи"),
)


@dataclass(frozen=True)
class Closing(Operation):
    kind = "closing"

    def declare(self, form: Form) -> None:
        listed_in = "" if form.procedure.assessment else "lab_verifiers"
        with form.of_instrument():
            form.add_inputs(
                Section.EACH_TIME,
                Input("verifier", "Поверитель (фамилия, инициалы)", listed_in=listed_in, lifetime=Lifetime.LAB),
            )
            form.add_inputs(Section.ONCE, Input("organization", "Организация", lifetime=Lifetime.LAB))
        form.add_need("verifier", "поверитель")
        form.add_need("organization", "организация")
        form.add_inputs(
            None,
            Input("view_layer", "", InputKind.POSITIVE, lifetime=Lifetime.VERIFICATION),
            Input("view_begin", "от, с:", InputKind.NUMBER, lifetime=Lifetime.VERIFICATION),
            Input("view_end", "до, с:", InputKind.NUMBER, lifetime=Lifetime.VERIFICATION),
        )
        for check in form.characteristics:
            _declare_limit(form, check)
        if form.series:
            declare_pasted(form)
        _declare_rules(form)
        _declare_texts(form)
        is_sound = Formula(f'IF(IFERROR({finding("data_faults")},"?")="","{YES}","{NO}")')
        check = Check(
            "data",
            "Данные без ошибок",
            is_sound,
            "",
            CheckKind.CONDITION,
            YES,
            holds=f'value_data="{YES}"',
            lacks='value_data=""',
            fails=False,
            is_printed=False,
        )
        form.add_check(self, check)


def _declare_limit(form: Form, check: Check) -> None:
    procedure, key = form.procedure, check.key

    def stated(setup: Setup) -> str | float:
        return procedure.stated_limit(setup, key)

    def is_open(evidence: Evidence) -> bool:
        return not evidence.is_filled(f"norm_{key}")

    every, shown = {stated(setup) for setup in procedure.setups}, list[str]()
    hint = quoted("если нормируется" if every == {NOT_LIMITED} else f"число или «{NOT_LIMITED}»")
    if every not in ({""}, {NOT_LIMITED}):
        form.add_preset(f"limit_{key}", stated)
        words = f'"по методике: "&FigureText(stated_{key},0,0)&"; можно только ужесточить"'
        hint = f'IF(stated_{key}="","введите норму",{words})'
    if any(detector.limits for detector in procedure.detectors):
        shown = [*form.shown_for(f"limit_{key}", lambda setup: stated(setup) != NOT_LIMITED), f"limit_{key}"]
    has_own_unit = isinstance(check.unit, Formula)
    entry = Input(
        f"limit_{key}",
        check.title if has_own_unit or not check.unit else f"{check.title}, {check.unit}",
        InputKind.LIMIT,
        Formula(f'"в "&unit_{key}&"; "&{hint}')
        if has_own_unit
        else Formula(hint)
        if hint[0] != '"'
        else hint.strip('"'),
        unit="%" if check.unit == "%" else "",
        as_text=True,
        bounds=(0, check.greatest_limit) if check.greatest_limit else None,
        of_files=has_own_unit and not any(detector.unit for detector in procedure.detectors),
        keeps_places=check.is_rounded,
        required=is_open,
        shown_if=shown,
    )
    form.add_inputs(Section.LIMITS, entry)


def _declare_rules(form: Form) -> None:
    with_form = [entries.wrong_input, entries.wrong_limit, entries.conditions, entries.inputs_sorted, limits.far_limit]
    with_form.append(headers.other_detector)
    if any(role not in UNICHROM_ROLES for role in form.layers):
        form.rules.append(headers.other_channel)
    if any(detector.limits or detector.open_limits for detector in form.procedure.detectors):
        with_form += [limits.looser, limits.limits_typed]
    form.rules += [
        *(rule.given(form) for rule in with_form),
        *(
            entries.no_detector,
            entries.reasons_long,
            entries.unapplied_edits,
            entries.own_procedure,
        ),
        *times.OF_DATES,
        copies.reused,
        *processing.OF_ANY_BOOK,
        *edits.BLOCKING,
        edits.edited.given(form.marked_as_typed),
    ]
    form.shared_rules |= {entries.own_procedure.id, entries.conditions.id}
    form.shared |= {REASON_PREFIX + key for key in form.shared_rules}
    missed = {f"missed_{check.key}": entries.is_missed(check) for check in entries.conditions_of(form)}
    form.tell_rules("has_data", UNAPPLIED_NAME, PROCEDURE_DIGEST_NAME, "xlchrom_own_procedure", **missed)
    form.add_wording("unapplied", lambda evidence: "1" if entries.is_procedure_edited(evidence) else "")
    doubts = (rule for rule in form.rules if rule.kind is RuleKind.DOUBT)
    every = [role.key for role in form.layers]
    form.add_inputs(
        None, *(Input(REASON_PREFIX + x.id, "", lifetime=Lifetime.VERIFICATION, roles=x.about or every) for x in doubts)
    )
    form.add_inputs(
        None, *(Input(REASON_PREFIX + key, "", lifetime=Lifetime.VERIFICATION) for key in form.retired_reasons)
    )


def _declare_texts(form: Form) -> None:
    has_data = Formula(f"IF({'+'.join((form.record_property('LayerCount', '0'), *form.data_counts))}>0,1,0)")
    form.add_step("has_data", "1, если в книге есть данные", has_data)
    form.add_wording("simulated", lambda evidence: "1" if is_simulated(evidence) else "")
    form.add_step(
        "simulated", "1, если хроматограммы смоделированы", Formula(f'IF({words_of("simulated").text}="",0,1)')
    )
    banner = first_of(*((condition, quoted(words)) for condition, words in _BANNERS), otherwise=NOTHING)
    form.add_step("banner", "Предупреждение над каждым листом", Formula(banner), is_field=True)
    for name, label in (
        ("data_faults", "Ошибки и сомнения без ответа"),
        ("remarks", "Примечания"),
        ("printed_remarks", "Те из них, что печатаются"),
        ("reasons", "Обоснования"),
        ("left_out", "Неучтённые измерения"),
    ):
        form.add_step(name, label, words_of(name))
