"""The trial run and its control peak, by which the peaks of all other runs are named."""

from dataclasses import dataclass

from pyfuncs.functions.masks import Mask
from pyfuncs.limits import MOST_CONTROL_PEAKS
from pyfuncs.peaks import State
from pyfuncs.peaks.naming import index_of
from pyfuncs.roles import Role
from pyfuncs.rules import edits, processing
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, fault, remark
from pyfuncs.rules.series import TYPED_ADVICE
from pyfuncs.rules.traits import TRIAL_HEIGHT, of_trial
from workbooks.form import TRIAL_SHEET, Form, Todo
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, first_of, layer_property, or_blank
from workbooks.layout import Watch
from workbooks.operations.quantities import MASKS, Terms
from workbooks.operations.repeatability import Repeatability
from workbooks.sheets.heading import PicturePlace, write_pictures
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import NOT_LIMITED, InputKind, Lifetime, peak_names

_NAMES = ("trial_time", TRIAL_HEIGHT, "trial_area", "trial_half_width")


@fault(
    "trial_spoilt", "пик опробования срезан или оборван", "Смените шкалу или пробу и повторите ввод", [Role.TRIAL.key]
)
def spoilt(evidence: Evidence) -> Outcome:
    """A series run that substitutes for the trial run is left to the series' rules, unless a check uses its height."""
    layer = evidence.recording(Role.TRIAL)
    if layer is None or (layer.stand_in and not evidence.resting_on(TRIAL_HEIGHT)):
        return None
    index = index_of(layer.measured, evidence.text("used_peak_name"))
    return index is not None and bool(layer.measured[index].state & (State.CLIPPED | State.CUT))


@fault("peak_twice", "один пик указан дважды: «{name}»", "Выберите разные контрольные пики", [Role.SERIES.key])
def named_twice(keys: list[str], evidence: Evidence) -> Outcome:
    names = [evidence.text(key).casefold() for key in keys]
    twice = next((place for place, name in enumerate(names) if name and name in names[:place]), None)
    return twice is not None and Found({"name": names[twice]}, cell=keys[twice])


@remark("half_width_typed", "полуширина пика задана поверителем", TYPED_ADVICE)
def half_width_typed(evidence: Evidence) -> Outcome:
    return evidence.is_filled("half_width") and evidence.cells["half_width"] == evidence.cells["trial_half_width"]


@dataclass(frozen=True)
class ControlPeak(Operation):
    """Every procedure has a trial run. Even with no series, it gives the signal-to-noise ratio or the half-width."""

    kind = "control_peak"

    def declare(self, form: Form) -> None:
        _declare(form, form.procedure.operation(Repeatability))

    def simulate(self, demo: Demo) -> None:
        demo.recordings |= {Role.REFERENCE: Injections(), Role.TRIAL: Injections()}


def _declare(form: Form, series: Repeatability | None) -> None:
    peaks, names = (series.runs.peaks, series.peak_names) if series else (1, ())
    form.add_role(Role.REFERENCE)
    form.add_role(Role.TRIAL)
    takes_more = any(one.takes_more_peaks for one in form.procedure.operations)
    keys, form.needed_peaks = peak_names(MOST_CONTROL_PEAKS if takes_more else peaks), peaks
    count = f"COUNTA({','.join(keys)})" if takes_more else peaks
    for number, key in enumerate(keys, 1):
        label = f"Имя контрольного пика {number}" if keys[1:] else "Имя контрольного пика"
        hint = "заполняется при выборе пика" if number <= peaks else "впишите имя и нажмите «Контрольный пик»"
        form.add_inputs(
            Section.SAMPLE, Input(key, label, hint=hint, default="".join(names[number - 1 : number]) or None)
        )
        # A name that was just retyped still stands for its peak, until a command renames that.
        is_retyped = f"AND(IFERROR(PeakIndex(trial_layer,{key}),0)<0,{form.record_property('NamedPeaks', '0')}={count})"
        name = first_of(
            (f'{key}=""', '""'), (is_retyped, form.record_property(f"NamedPeak{number}", key)), otherwise=key
        )
        form.add_step(f"used_{key}", f"{label} в слоях", Formula(name))
    form.add_inputs(
        Section.PROCESSING,
        Input(
            "half_width",
            "Полуширина контрольного пика, с",
            InputKind.POSITIVE,
            "только если есть лишь таблица результатов",
            unit="с",
            lifetime=Lifetime.VERIFICATION,
        ),
        Input(
            "peak_window",
            "Окно поиска пика, ± % времени выхода",
            InputKind.POSITIVE,
            "после изменения нажмите «Пересчитать»",
            5,
            unit="%",
            bounds=(0, 100),
        ),
    )
    form.add_step(
        "trial_index", "Индекс пика в опробовании; −1, если его нет", or_blank("PeakIndex(trial_layer,used_peak_name)")
    )
    form.tell_rules(*(f"used_{key}" for key in keys), *_NAMES)
    form.tell_rules(**{f"trial_{one}": Terms.of_form(form).unscaled(one, f"trial_{one}") for one in ("height", "area")})
    form.marked_as_typed += _NAMES
    form.todos.append(_half_width_to_enter)
    form.rules += [spoilt, *([of_trial()] if series else []), half_width_typed, *processing.OF_PEAKS]
    form.rules.append(edits.typed("trial_typed", _NAMES, "параметры пика опробования введены вручную"))
    if keys[1:]:
        form.tell_rules(*keys)
        form.rules.append(named_twice.given(keys))
    form.add_block(TRIAL_SHEET, _write_files, 10)
    form.add_block(TRIAL_SHEET, _write_peak, 20)
    form.add_block(TRIAL_SHEET, _write_pictures, 25)


def _half_width_to_enter(evidence: Evidence) -> list[Todo]:
    """A table of results has no half-width, on which the noise's window or the detection limit may rest."""
    is_tabled = any(run.is_tabled for series in evidence.series.values() for run in series.used)
    checks = evidence.resting_on(Role.TRIAL.key) if is_tabled and not evidence.number("trial_half_width") else []
    is_needed = any(one.value is None and evidence.cells[f"norm_{one.key}"] != NOT_LIMITED for one in checks)
    return [Todo("Введите: Полуширина контрольного пика, с", "half_width")] if is_needed else []


def _write_files(page: Page) -> None:
    page.section("Файлы")
    page.line(Box("Хроматограмма", 2, "head small"), Box("Файл", 3, "head small"), Box("Слой", 1, "head small"))
    for role, (layer, *_others) in sorted(page.form.layers.items(), key=lambda pair: pair[1]):
        if not role.is_series:
            stand_in = f'IF({layer_property("StandIn", role.layers_name, "0")}=1," (измерение из серии)","")'
            file = layer_property("FileName", role.layers_name) + (f"&{stand_in}" if role is Role.TRIAL else "")
            page.line(
                Box(role.heading.capitalize(), 2, "box"),
                Box(Formula(file), 3, "box fit", f"{role.key}_file"),
                Box(layer, 1, "box center", role.layers_name),
                shown_if=() if role is Role.TRIAL else [f"{role.key}_file", "!has_data"],
            )


def _write_peak(page: Page) -> None:
    with page.shown_if([] if page.form.series else ["trial_file", "half_width", "!has_data"]):
        _write_peak_table(page)


def _write_peak_table(page: Page) -> None:
    """Writes the control peak's figures.

    With only a table of results, the series' means and a typed half-width are used.
    """
    page.section("Контрольный пик")
    head, terms, plan = "head small", Terms.of_form(page.form), page.form.series.get(Role.SERIES)
    titles = (*map(terms.name, MASKS), "Полуширина пика")
    page.line(Box("Контрольное вещество", 2, head), *(Box(text, 1, head) for text in titles))
    page.line(Box(None, 2, head), *(Box(unit, 1, f"{head} fit") for unit in (*map(terms.unit, MASKS), "с")), height=12)
    masks = {**MASKS, "half_width": Mask.HALF_WIDTH}
    boxes: list[Box] = []
    for (quantity, mask), name, title in zip(masks.items(), _NAMES, titles, strict=True):
        own, other, style = f"PeakProperty(trial_layer,trial_index,{mask.value})", echo("half_width").text, "0.00"
        if quantity in MASKS:
            keys = plan.keys_of(quantity) if plan and not plan.pooled else []
            own, style = terms.scaled(quantity, own), terms.style(quantity)
            other = terms.mean(Role.SERIES, keys[0]) if keys else '""'
        if style == "size":
            page.five_digits(page.block(page.row, page.row, 2 + len(boxes)))
        value = Formula(f'IFERROR({own},IF(trial_index=-1,"",{other}))')
        boxes.append(
            Box(value, 1, f"box center fit {style}", name, Watch.MEASURED, title=f"Опробование: {title.lower()}")
        )
    page.line(
        Box(Formula('peak_name&IF(trial_index=-1," (пик не найден)","")'), 2, "box center wrap", grows=True), *boxes
    )


def _write_pictures(page: Page) -> None:
    page.gap()
    calls = {Role.TRIAL: 'InsertPicture(trial_layer,"Опробование",{})', **page.form.trial_pictures}
    span = page.width // len(calls)
    pictures = (
        PicturePlace(call, span, f"{role.key}_picture", role.heading.capitalize()) for role, call in calls.items()
    )
    write_pictures(page, 145, *pictures)
