"""The ratio of signal to noise: typed in from the detector's Raman test, or measured on the trial run."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from pyfuncs.filters import MOST_PASSES
from pyfuncs.noise import NoiseType
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Outcome, remark
from pyfuncs.rules.traits import TRIAL_HEIGHT
from pyfuncs.typed import BLANKS, NO, YES, with_comma
from workbooks.form import TRIAL_SHEET, Form
from workbooks.form.checks import Bound, Check, is_limited
from workbooks.form.entries import POSITIVE, Offer, rare
from workbooks.form.inputs import Input, Section, yes_no
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import Formula, echo, first_of, layer_property, or_blank, typed_or, when_numbers
from workbooks.keys import Keys
from workbooks.layout import Conditions
from workbooks.operations.detection_limit import SAMPLE
from workbooks.operations.quantities import Terms
from workbooks.rules.limits import FROM_THE_SHEET
from workbooks.sheets.page import Page
from workbooks.vocabulary import InputKind, Lifetime

KEY = "signal_to_noise"
_QUIET_S = 30
_REPORT, _SMOOTHED = "ratio_report", "export_smoothed"


def _way(form: Form, evidence: Evidence) -> str:
    setup = form.setup(evidence)
    return setup.detector.signal_to_noise if setup else ""


def _report_words(evidence: Evidence) -> str:
    return f"Отчёт теста детектора: {evidence.text(_REPORT)}." if evidence.is_filled(_REPORT) else ""


@remark("ratio_typed", "отношение сигнал/шум введено вручную", FROM_THE_SHEET)
def ratio_typed(form: Form, evidence: Evidence) -> Outcome:
    return _way(form, evidence) == "rms" and evidence.is_filled(KEY)


@dataclass(frozen=True)
class SignalToNoise(Operation):
    """Each detector's `signal_to_noise` key says whether its ratio is typed or measured.

    The procedure may prescribe `smoothing_passes` of a moving average `smoothing_s` wide before measuring. The verifier
    says whether the exported signal is already smoothed. Until then, a ratio that passes only after smoothing is not
    judged.
    """

    kind = KEY
    heading = "Отношение сигнал/шум"
    entries = (
        rare("smoothing_s", "Предписанное сглаживание: ширина скользящего среднего, с", POSITIVE),
        rare("smoothing_passes", "Сколько раз его применяют", POSITIVE, "пусто — один"),
    )
    offers = (Offer(heading, KEY),)
    smoothing_s: float = 0.0
    smoothing_passes: int = 1

    @classmethod
    def read(cls, keys: Keys) -> Self:
        return cls(keys.number("smoothing_s", 0.0), keys.whole("smoothing_passes", range(1, MOST_PASSES + 1), 1))

    def declare(self, form: Form) -> None:
        form.add_preset("ratio", lambda setup: setup.detector.signal_to_noise)
        has_ratio = form.shown_for("ratio", lambda setup: setup.detector.signal_to_noise)
        is_measured: Conditions = ()

        def is_required(evidence: Evidence) -> bool:
            return _way(form, evidence) == "raman" and is_limited(KEY)(evidence)

        label, hint = "Отношение сигнал/шум по тесту детектора", "для флуориметрического детектора"
        entry = Input(
            KEY,
            label,
            InputKind.POSITIVE,
            hint,
            lifetime=Lifetime.VERIFICATION,
            is_large=True,
            required=is_required,
            shown_if=[*form.shown_for("raman", lambda setup: setup.detector.signal_to_noise == "raman"), KEY],
        )
        label, hint = "Отчёт теста детектора", "его номер, дата или имя файла"
        report = Input(_REPORT, label, hint=hint, lifetime=Lifetime.VERIFICATION, shown_if=[*entry.shown_if, _REPORT])
        form.add_inputs(Section.EACH_TIME, entry, report)
        form.add_need(
            _REPORT, "отчёт теста детектора", lambda x: is_required(x) and x.text(_REPORT).casefold() in BLANKS
        )
        form.add_wording("processing", _report_words)
        if any(detector.signal_to_noise == "rms" for detector in form.procedure.detectors):
            is_measured = form.shown_for("rms", lambda setup: setup.detector.signal_to_noise == "rms")
            hint = f"пусто — последние {_QUIET_S} с опробования"
            for key, word in (("ratio_begin", "Начало"), ("ratio_end", "Конец")):
                label = f"{word} участка шума для сигнал/шум, с"
                form.add_inputs(
                    Section.PROCESSING,
                    Input(key, label, InputKind.POSITIVE, hint, lifetime=Lifetime.VERIFICATION, shown_if=is_measured),
                )
            for name, word, fact in (("trial_start", "Начало", "StartTime"), ("trial_end", "Конец", "EndTime")):
                form.add_step(name, f"{word} записи опробования, с", Formula(layer_property(fact, "trial_layer")))
            height = "trial_height/height_factor" if Terms.of_form(form).is_scaled("height") else "trial_height"
            ratio = or_blank(f"ABS({height})/1000/quiet_noise")
            form.add_step("recorded_ratio", "Высота пика опробования к шуму RMS, без сглаживания", ratio)
            form.rules.append(ratio_typed.given(form))
        rests_on = [Role.TRIAL.key, TRIAL_HEIGHT, *SAMPLE]
        check = Check(KEY, "Отношение сигнал/шум", echo("used_ratio"), bound=Bound.LEAST, rests_on=rests_on)
        if is_measured and self.smoothing_s:
            self._declare_smoothing(form, is_measured)
            check = replace(check, lacks=f"OR({check.lacks_value},smoothing_decides=1)")
        form.add_check(self, check)
        form.add_block(TRIAL_SHEET, partial(_write, own=self, has_ratio=has_ratio, is_measured=is_measured), 40)

    def _declare_smoothing(self, form: Form, is_measured: Conditions) -> None:
        label, hint = "Хроматограмма опробования сглажена до экспорта", "нет — её сгладят по методике при расчёте"
        entry = yes_no(_SMOOTHED, label, hint, required=lambda evidence: evidence.number("smoothing_decides") == 1)
        form.add_inputs(Section.EACH_TIME, replace(entry, shown_if=is_measured, roles=[Role.TRIAL.key]))
        passes = f"N(smoothed_ratio)>=norm_{KEY},N(used_ratio)<norm_{KEY}"
        decides = Formula(f'IF(AND(TRIM({_SMOOTHED})="",{KEY}="",ISNUMBER(norm_{KEY})),IF(AND({passes}),1,0),0)')
        form.add_step(
            "smoothing_decides", "1, если норма выполнена только со сглаживанием, а о нём не сказано", decides
        )
        form.tell_rules("smoothing_decides")
        form.add_wording("processing", partial(self._smoothing_words, form))

    @property
    def smoothing_title(self) -> str:
        return f"скользящее среднее шириной {with_comma(self.smoothing_s)} с, проходов: {self.smoothing_passes}"

    def _smoothing_words(self, form: Form, evidence: Evidence) -> str:
        if _way(form, evidence) != "rms" or evidence.is_filled(KEY) or evidence.signal(Role.TRIAL) is None:
            return ""
        how = {YES: "по хроматограмме, сглаженной в ПО хроматографа", NO: f"после сглаживания ({self.smoothing_title})"}
        return f"Отношение сигнал/шум определено {how.get(evidence.text(_SMOOTHED).casefold(), 'без сглаживания')}."

    def simulate(self, demo: Demo) -> None:
        demo.offer_limit(KEY, 500)
        if demo.detector.signal_to_noise == "raman":
            demo.settings |= {KEY: str(2 * float(demo.detector.limits.get(KEY, 500))), _REPORT: "№ 1 (имитация)"}


def _write(page: Page, own: SignalToNoise, has_ratio: Conditions, is_measured: Conditions) -> None:
    with page.shown_if(has_ratio):
        page.section("Отношение сигнал/шум")
        measured = '""'
        if is_measured:
            measured = "recorded_ratio"
            with page.shown_if(is_measured):
                _write_noise(page)
                if own.smoothing_s:
                    _write_smoothed(page, own)
                    measured = f'IF(TRIM({_SMOOTHED})="{NO}",smoothed_ratio,{measured})'
        ratio = first_of(('preset_ratio=""', '""'), (f'{KEY}<>""', KEY), otherwise=measured)
        way = Formula('IF(preset_ratio="rms","высота / шум","по тесту детектора")')
        page.figure("Отношение сигнал/шум", Formula(ratio), way, "bold 0.0", "used_ratio", KEY)


def _write_smoothed(page: Page, own: SignalToNoise) -> None:
    call = f"GetSmoothed(trial_layer,{own.smoothing_s!r},{own.smoothing_passes},trial_index,quiet_begin,quiet_end,{{}})"
    with page.shown_if([f"{_SMOOTHED}~{NO}", "smoothing_decides", "!has_data"]):
        for figure, (name, label) in enumerate((("height", "Высота пика"), ("noise", "Шум RMS"))):
            value = or_blank(f'IF(ISNUMBER(quiet_noise),{call.format(figure)},"")')
            page.figure(f"{label} после сглаживания", value, Formula("signal_unit"), "science", f"smoothed_{name}")
        ratio = or_blank("ABS(smoothed_height)/smoothed_noise")
        page.figure(f"Их отношение ({own.smoothing_title})", ratio, "", "0.0", "smoothed_ratio", KEY)


def _write_noise(page: Page) -> None:
    begin = Formula(f'IF(ISNUMBER(quiet_end),{typed_or("ratio_begin", f"quiet_end-{_QUIET_S}").text},"")')
    page.figure("Начало участка опробования для шума RMS", begin, "с", "0.0", "quiet_begin")
    end = Formula(f'IF(preset_ratio="rms",{typed_or("ratio_end", "trial_end").text},"")')
    page.figure("Конец этого участка", end, "с", "0.0", "quiet_end")
    length = when_numbers(
        "ROUND(MIN(quiet_end,trial_end)-MAX(quiet_begin,trial_start),6)", "quiet_begin", "quiet_end", "trial_end"
    )
    page.figure(f"Его длительность (нужно не менее {_QUIET_S})", length, "с", "0.0", "quiet_length")
    rms = f"GetNoiseEx(trial_layer,2*(quiet_end-quiet_begin),0,quiet_begin,quiet_end,{NoiseType.RMS.value})"
    noise = or_blank(f'IF(N(quiet_length)>={_QUIET_S},{rms},"")')
    page.figure("Шум RMS на этом участке", noise, Formula("signal_unit"), "science", "quiet_noise")
