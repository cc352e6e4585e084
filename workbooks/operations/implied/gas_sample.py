"""A gas chromatograph's control sample and its mode, which the verifier enters."""

from dataclasses import dataclass

from pyfuncs.peaks.naming import PeakName
from pyfuncs.quantities import RATIO, split_quantity
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, doubt
from pyfuncs.typed import with_comma
from workbooks.form import TRIAL_SHEET, Form
from workbooks.form.checks import is_limited
from workbooks.form.inputs import Choices, Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, SimulatedInstrument
from workbooks.formulas import Formula, echo
from workbooks.operations.implied.gas_demos import usual_for
from workbooks.operations.repeatability import Repeatability
from workbooks.rules.headers import other_volume
from workbooks.sheets.heading import write_fields
from workbooks.sheets.page import Page
from workbooks.vocabulary import InputKind as Kind

_ELEMENTS: Choices = {"P": ("фосфор", "phosphorus"), "S": ("сера", "sulphur", "sulfur")}
_FLAMELESS = {"TCD", "ECD", "PID"}
_LARGEST_LOOP_CM3, _LARGEST_SYRINGE_UL = 20, 50
_SERIES = [Role.SERIES.key]


@doubt(
    "volume_large",
    "объём пробы {volume} см³ слишком велик",
    "Объём вводят в см³: 1 мкл = 0,001 см³",
    ["volume"],
    _SERIES,
)
def volume_large(evidence: Evidence) -> Outcome:
    volume = evidence.number("volume") or 0.0
    return volume > _LARGEST_LOOP_CM3 and Found({"volume": with_comma(volume)}, cell="volume")


@doubt(
    "sample_far",
    "проба не та, что в файлах: {term}",
    "Введите объём, который был на самом деле: 1 мкл = 0,001 см³",
    ["volume"],
    _SERIES,
)
def sample_far(evidence: Evidence) -> Outcome:
    return other_volume(1000 * (evidence.number("volume") or 0.0), evidence, _LARGEST_SYRINGE_UL)


def _write_mode(page: Page) -> None:
    write_fields(
        page,
        ("Температура инжектора, °C:", echo("injector_temperature")),
        ("Расход газа-носителя, см³/мин:", echo("flow")),
        ("Температура термостата, °C:", echo("oven_temperature")),
        ("Концентрация в пробе, мг/см³:", echo("concentration")),
        ("Температура детектора, °C:", echo("detector_temperature")),
        ("Объём вводимой пробы, см³:", echo("volume")),
        ("Коэффициент деления потока:", echo("split")),
    )
    with page.shown_if(["air_flow", "hydrogen_flow", "!has_data"]):
        air, hydrogen = (
            ("Расход воздуха, см³/мин:", echo("air_flow")),
            ("Расход водорода, см³/мин:", echo("hydrogen_flow")),
        )
        write_fields(page, air, hydrogen)


@dataclass(frozen=True)
class GasSample(Operation):
    kind = "gas_sample"

    def declare(self, form: Form) -> None:
        form.add_preset("response", lambda setup: setup.detector.response)
        self._declare_amount(form)
        has_flame = form.shown_for("flame", lambda setup: _FLAMELESS.isdisjoint(setup.detector.aliases))
        form.add_inputs(
            Section.SAMPLE,
            Input("substance", "Контрольное вещество", hint="если отличается от имени пика"),
            Input("solvent", "В чём (гелии, гексане)"),
            Input("air_flow", "Расход воздуха, см³/мин", Kind.NOT_NEGATIVE, shown_if=[*has_flame, "air_flow"]),
            Input(
                "hydrogen_flow", "Расход водорода, см³/мин", Kind.NOT_NEGATIVE, shown_if=[*has_flame, "hydrogen_flow"]
            ),
            Input("injector_temperature", "Температура инжектора, °C", Kind.NUMBER),
            Input("oven_temperature", "Температура термостата, °C", Kind.NUMBER),
            Input("detector_temperature", "Температура детектора, °C", Kind.NUMBER),
        )
        substance = Formula('IF(substance="",peak_name,substance)&IF(solvent="",""," в "&solvent)')
        form.add_step("used_substance", "Контрольное вещество", substance, watch=None, is_field=True)
        split = Formula(f'IF(ISTEXT(split),IFERROR(ReadValue(split,"{RATIO}"),""),IF(split="","",split))')
        form.add_step("read_split", "Коэффициент деления потока, числом", split)
        form.rules += [volume_large, sample_far]
        form.add_block(TRIAL_SHEET, _write_mode, 0)

    def _declare_amount(self, form: Form) -> None:
        is_needed = is_limited("detection_limit")

        def needs_flow(evidence: Evidence) -> bool:
            setup = form.setup(evidence)
            return is_needed(evidence) and setup is not None and setup.detector.response == "concentration"

        by_element = form.shown_for("element", lambda setup: setup.detector.response == "element")
        form.add_inputs(
            Section.ONCE,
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
                as_text=True,
                bounds=(1, 10000),
                required=is_needed,
            ),
            Input(
                "flow",
                "Расход газа-носителя, см³/мин",
                Kind.POSITIVE,
                "обязательно, если предел детектирования в г/см³",
                unit="см³/мин",
                required=needs_flow,
            ),
            Input(
                "element",
                "Элемент, по которому считают предел",
                Kind.CHOICE,
                "P — фосфор, S — сера",
                "P",
                _ELEMENTS,
                shown_if=by_element,
            ),
        )

    def simulate(self, demo: Demo) -> None:
        """Simulates a typical detector of this kind, scaled to the procedure's limit of noise if it states one."""
        usual, first = usual_for(demo.detector), demo.procedure.operation(Repeatability)
        stated = demo.detector.limits.get("noise", usual.noise_limit)
        limit, unit = split_quantity(stated) if isinstance(stated, str) else (stated, demo.detector.unit)
        scale = limit / usual.noise_limit
        names = demo.peak_names(first.runs.peaks if first else 1, usual.substances)
        times_s = [180 + 90 * place for place in range(len(names))]
        peaks = [(55, usual.height * scale / 34, 3), *((time_s, usual.height * scale, 12) for time_s in times_s)]
        demo.instrument = SimulatedInstrument(
            unit or usual.unit, 400 * limit, limit * 3.5 / 30, limit * 4 / 3, peaks, times_s[-1] + 120
        )
        demo.peaks = [PeakName(name, time_s + 2) for name, time_s in zip(names, times_s, strict=True)]
        demo.settings |= usual.settings
        demo.offer_limit("noise", usual.noise_limit)
        demo.offer_limit("drift", float(f"{limit * 50 / 3:.0e}"))
        demo.offer_limit("detection_limit", usual.detection_limit)
