"""The ratio of signal to noise: typed in from the detector's Raman test, or measured on the trial run."""

from dataclasses import dataclass

from pyfuncs.noise import NoiseType
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Outcome, remark
from pyfuncs.rules.traits import TRIAL_HEIGHT
from workbooks.form import TRIAL_SHEET, Form
from workbooks.form.checks import Bound, Check, is_limited
from workbooks.form.entries import Offer
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import Formula, echo, first_of, layer_property, or_blank, typed_or, when_numbers
from workbooks.layout import Conditions
from workbooks.operations.detection_limit import SAMPLE
from workbooks.rules.limits import FROM_THE_SHEET
from workbooks.sheets.page import Page
from workbooks.vocabulary import InputKind, Lifetime

KEY = "signal_to_noise"
_QUIET_S = 30


def _way(form: Form, evidence: Evidence) -> str:
    setup = form.setup(evidence)
    return setup.detector.signal_to_noise if setup else ""


@remark("ratio_typed", "отношение сигнал/шум введено вручную", FROM_THE_SHEET)
def ratio_typed(form: Form, evidence: Evidence) -> Outcome:
    return _way(form, evidence) == "rms" and evidence.is_filled(KEY)


@dataclass(frozen=True)
class SignalToNoise(Operation):
    """Each detector's own `signal_to_noise` says whether and how."""

    kind = KEY
    heading = "Отношение сигнал/шум"
    offers = (Offer(heading, KEY),)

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
        form.add_inputs(Section.EACH_TIME, entry)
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
            form.rules.append(ratio_typed.given(form))
        rests_on = [Role.TRIAL.key, TRIAL_HEIGHT, *SAMPLE]
        form.add_check(
            self, Check(KEY, "Отношение сигнал/шум", echo("used_ratio"), bound=Bound.LEAST, rests_on=rests_on)
        )
        form.add_block(TRIAL_SHEET, lambda page: _write(page, has_ratio, is_measured), 40)

    def simulate(self, demo: Demo) -> None:
        demo.offer_limit(KEY, 500)
        if demo.detector.signal_to_noise == "raman":
            demo.settings[KEY] = str(2 * float(demo.detector.limits.get(KEY, 500)))


def _write(page: Page, has_ratio: Conditions, is_measured: Conditions) -> None:
    with page.shown_if(has_ratio):
        page.section("Отношение сигнал/шум")
        measured = '""'
        if is_measured:
            with page.shown_if(is_measured):
                _write_noise(page)
            measured = 'IFERROR(ABS(trial_height)/1000/quiet_noise,"")'
        ratio = first_of(('preset_ratio=""', '""'), (f'{KEY}<>""', KEY), otherwise=measured)
        way = Formula('IF(preset_ratio="rms","высота / шум RMS","по тесту детектора")')
        page.figure("Отношение сигнал/шум", Formula(ratio), way, "bold 0.0", "used_ratio", KEY)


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
