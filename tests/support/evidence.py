"""Evidence for the rules with no workbook behind it: a sound verification, and steps that spoil it.

`evidence(procedure, *steps)` lays out the cells that a workbook would send, and passes them through `evidence_of`. So a
rule that reads a name which its procedure does not send fails here too.
"""

import math
import statistics
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest

from pyfuncs.header import Header
from pyfuncs.layers import RESULTS, ROLES, Layer, Record, Source
from pyfuncs.peaks import Peak, State
from pyfuncs.roles import Role, roles_text
from pyfuncs.rules.model import RuleKind
from pyfuncs.trace import Trace
from pyfuncs.typed import NO, YES, to_serial
from tests.support.procedures import VERIFICATIONS
from workbooks.evidence import CHECK_PARTS, edits_text, evidence_of, run_column, sent_names
from workbooks.layout import entries_digest
from workbooks.procedures import find_procedure, form_of
from workbooks.vocabulary import (
    EDITS_NAME,
    PROCEDURE_DIGEST_NAME,
    PROCEDURE_KEYS_NAME,
    PROCEDURE_SHEET_NAME,
    peak_names,
)

TRIAL, NOISE, SERIES, REPEAT = Role.TRIAL, Role.NOISE, Role.SERIES, Role.REPEAT
FAULT, DOUBT, REMARK = RuleKind.FAULT, RuleKind.DOUBT, RuleKind.REMARK
GAS = ("chromatec-5000", "stb-1287", "stb-1287-readiness")
LIQUID = tuple(name for name in VERIFICATIONS if name not in GAS)
START = datetime(2026, 3, 10, 9)
DAY = float(int(to_serial(START)))
RUNS, PAUSE = 10, timedelta(minutes=5)
"""How many runs of a series count, and the time from one to the next."""
_PEAKS = ("пропан", "бутан", "пентан")


@cache
def form_named(procedure):
    return form_of(find_procedure(procedure))


@cache
def _sent_labels(procedure):
    """Each name that the workbook sends, with its label on Ввод if it has one."""
    form = form_named(procedure)
    labels = {entry.key: entry.label for entries in form.sections.values() for entry in entries}
    return {name: labels.get(name) for name in sent_names(form)}


def rule_named(procedure, key):
    return next((rule for rule in form_named(procedure).rules if rule.id == key), None)


@dataclass(frozen=True)
class Run:
    """A recording, in mV and seconds, with its row. Further control peaks follow the first at 20 s.

    `kind` is `file`, `results` for a row of a file's table, or `pasted`. `typed` are the row's cells that differ from
    the recording, by quantity. `bump` adds a height from one time to another; `flat` takes the noise out of a stretch.
    The signal is cut off at its `floor`.
    """

    seed: int
    injected: datetime | None
    kind: str = "file"
    dt_s: float = 0.2
    length_s: float = 120.0
    noise: float = 0.001
    level: float = 10.0
    bump: tuple = (0, 0, 0)
    flat: tuple = (0, 0)
    unit: str = "mV"
    format: str = "andi"
    channel: str = "A"
    time: float | None = 60.0
    height: float = 5.0
    area: float = 20.0
    other_area: float = float("nan")
    state: State = State.SERIES
    stand_in: bool = False
    properties: tuple = ()
    mark: str | None = YES
    typed: tuple = ()
    width: float = 4.0
    sample: str = ""
    header: Header = field(default_factory=Header)
    floor: float = -np.inf

    def peaks(self, count):
        return tuple(
            Peak(
                self.time + 20 * n,
                self.height,
                self.area,
                self.width,
                self.time + 20 * n - 8,
                self.time + 20 * n + 8,
                name=name,
                state=self.state,
                other_area=self.other_area,
            )
            for n, name in enumerate(_PEAKS[: count if self.time else 0])
        )

    def value(self, column):
        """Heights and areas stand on a sheet in thousandths."""
        for quantity, typed in self.typed:
            if quantity == column.quantity:
                return typed
        if not self.time:
            return None
        return self.time + 20 * column.peak if column.quantity == "time" else 1000 * getattr(self, column.quantity)


@cache
def _layer(run, peaks):
    is_table = run.kind == "results"
    source = Source(
        f"{run.seed}.cdf",
        str(run.seed),
        RESULTS if is_table else run.format,
        run.channel,
        run.sample,
        run.injected,
        header=run.header,
    )
    if is_table:
        return Layer.of_results(source, run.unit, run.peaks(peaks))
    times = run.dt_s * np.arange(round(run.length_s / run.dt_s) + 1)
    noise = np.random.default_rng(run.seed).normal(0, run.noise, times.size)
    signal = run.level + np.where((run.flat[0] <= times) & (times < run.flat[1]), 0, noise)
    signal += run.bump[0] * ((run.bump[1] <= times) & (times < run.bump[2]))
    if run.time:
        signal += run.height * np.exp(-0.5 * ((times - run.time) / 1.7) ** 2)
    trace = Trace(np.maximum(signal, run.floor), run.dt_s, unit=run.unit)
    return Layer(trace, run.unit, source, run.peaks(peaks), properties=dict(run.properties), stand_in=run.stand_in)


@cache
def _sound_series(seed, start, dropped):
    """Times and sizes scatter by about 0.1 %."""
    shares = 1 + np.random.default_rng(seed).uniform(-0.002, 0.002, (RUNS + dropped, 3))
    return tuple(
        Run(seed + n, start + (n - dropped) * PAUSE, time=60 * time, height=5 * height, area=20 * area)
        for n, (time, height, area) in enumerate(shares.tolist())
    )


def _mean(table):
    return statistics.fmean([value for column in table for value in column])


def _rsd(values):
    mean = statistics.fmean(values)
    return 100 * math.dist(values, [mean] * len(values)) / math.sqrt(len(values) - 1) / mean


class Book:
    """`cells` override what is worked out from the `runs`. `numbers` are the layers that the tables point at."""

    def __init__(self, procedure):
        self.procedure = procedure
        self.form = form = form_named(procedure)
        self.plan = form.series[SERIES]
        self.hours = form.inputs["repeat_hours"].default
        self.baseline = next(one for one in form.procedure.operations if one.kind == "baseline")
        self.setup = form.procedure.setups[0]
        self.record = Record(properties={ROLES: roles_text(form.layers)})
        self.numbers = {role: list(numbers) for role, numbers in form.layers.items()}
        self.cells, self.labels, self.words = {}, {}, ["годен", "не годен", "нет данных"]
        self.runs = {
            TRIAL: [Run(2, START - PAUSE)],
            NOISE: [Run(3, START - 20 * PAUSE, length_s=1000.0, time=None)],
            SERIES: list(_sound_series(100, START, self.plan.dropped)),
            REPEAT: list(_sound_series(200, START + timedelta(hours=self.hours + 0.5), self.plan.dropped)),
        }

    def used(self, role):
        runs = self.runs[role][self.plan.dropped :]
        return [run for run in runs if run.mark == YES and None not in map(run.value, self.plan.columns)]

    def _sound_cells(self):
        form, sample, baseline = self.form, self.setup.conditions, self.baseline
        cells = {key: entry.default for key, entry in form.inputs.items()}
        cells |= {name: 0 for name in form.told if name.startswith("missed_")}
        cells |= {f"used_{key}": name for key, name in zip(peak_names(self.plan.peaks), _PEAKS, strict=False)}
        cells |= {f"used_{key}": getattr(sample, key) for key in ("concentration", "volume", "flow") if sample}
        cells |= {role.layers_name: numbers[0] for role, numbers in self.numbers.items() if not role.is_series}
        cells |= dict.fromkeys(("pasted_numbers", "pasted_texts", "needs_factor", "xlchrom_unapplied"), 0)
        cells |= dict.fromkeys(("has_data", "noise_factor", "peak_factor"), 1)
        cells |= dict.fromkeys(("stated_noise_type", "used_noise_type"), baseline.noise_type)
        cells |= {"used_begin": 0, "used_end": 1000, "used_window": baseline.window_s or 4, "used_step": 0}
        cells |= {"noise": 0.004, "drift": 0.02, "trial_height": 5000, "trial_half_width": 4, "signal_unit": "мВ"}
        cells |= {"trial_time": 60, "trial_area": 20000}
        cells |= {"detector": self.setup.detector.name, "verified_on": DAY + 2, "kept_runs": self.plan.most}
        cells |= {"value_noise": 0.004, "norm_noise": 0.01, "value_drift": 0.02, "norm_drift": 0.1}
        cells[PROCEDURE_DIGEST_NAME] = entries_digest({})
        return cells | {"xlchrom_own_procedure": 0, "unit_noise": "мВ", "unit_drift": "мВ/ч"}

    def _figures(self, used):
        """Every RSD is limited to 2 %, and every change to 5 %."""
        cells = {"norm_runs": self.plan.least, "norm_repeat_runs": self.plan.least, "norm_repeat_interval": self.hours}
        cells |= {"value_runs": len(used[SERIES]), "value_repeat_runs": len(used[REPEAT])}
        starts = [min(filter(None, (x.injected for x in used[role])), default=None) for role in (SERIES, REPEAT)]
        if all(starts):
            cells["value_repeat_interval"] = (starts[1] - starts[0]) / timedelta(hours=1)
        for key, check in self.form.checks.items():
            if not (own := check.statistic):
                continue
            columns = [one for one in self.plan.columns if one.quantity == own.quantity]
            tables = [[[run.value(one) for run in used[role]] for one in columns] for role in own.roles]
            cells |= {f"norm_{key}": 5 if tables[1:] else 2, f"unit_{key}": "%"}
            if not all(table[0][1:] and any(table[0]) for table in tables):
                continue
            if tables[1:]:
                cells[f"value_{key}"] = abs(100 * (_mean(tables[1]) / _mean(tables[0]) - 1))
            else:
                squares = [_rsd(column) ** 2 for column in tables[0]]
                cells[f"value_{key}"] = statistics.fmean(squares) ** 0.5
        return cells

    def _table(self, role, used):
        runs, used_ids = self.runs[role], set(map(id, used))
        columns = {one.key: [run.value(one) for run in runs] for one in self.plan.columns}
        columns["mark"] = [run.mark for run in runs] + [YES] * (self.plan.most - len(runs))
        columns["used"] = [YES if id(run) in used_ids else NO for run in runs]
        return {run_column(role, key): one for key, one in columns.items()} | {role.layers_name: self.numbers[role]}

    def evidence(self):
        form, record = self.form, self.record.copy()
        for role, runs in self.runs.items():
            loaded = (
                (number, run) for number, run in zip(form.layers[role], runs, strict=False) if run.kind != "pasted"
            )
            record.layers |= {number: _layer(run, self.plan.peaks) for number, run in loaded}
        used = {role: self.used(role) for role in (SERIES, REPEAT)}
        cells = self._sound_cells() | self._figures(used) | self.cells
        facts = [
            (name, _cell(cells.get(name)), self.labels.get(name, label), label)
            for name, label in _sent_labels(self.procedure).items()
        ]
        columns = {
            f"xlchrom_checks_{part}": [cells.get(f"{part}_{key}") for key in form.checks] for part in CHECK_PARTS
        }
        columns |= {"xlchrom_checks_key": list(form.checks), "xlchrom_words": self.words}
        columns |= self._table(SERIES, used[SERIES]) | self._table(REPEAT, used[REPEAT])
        columns |= {PROCEDURE_KEYS_NAME: [], PROCEDURE_SHEET_NAME: []}
        blocks = {name: [[_cell(value)] for value in one] for name, one in columns.items()}
        return evidence_of(form, record, facts, blocks)


def _cell(value):
    """A spreadsheet has one kind of number."""
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def evidence(procedure, *steps):
    book = Book(procedure)
    for step in steps:
        step(book)
    return book.evidence()


def cells(**values):
    """A value may be a function of the book."""
    return lambda book: book.cells.update({key: one(book) if callable(one) else one for key, one in values.items()})


def _changed(role, part, changes):
    def step(book):
        book.runs[role][part] = [
            replace(run, **{key: one(run) if callable(one) else one for key, one in changes.items()})
            for run in book.runs[role][part]
        ]

    return step


def every(role, **changes):
    """Change all the role's runs. A value may be a function of the run."""
    return _changed(role, slice(None), changes)


def last(role, **changes):
    return _changed(role, slice(-1, None), changes)


def only(role, count):
    """Leave so many runs, besides those that the procedure drops. `count` may be a function of the book."""

    def step(book):
        del book.runs[role][book.plan.dropped + (count(book) if callable(count) else count) :]

    return step


def stored(**properties):
    return lambda book: book.record.properties.update(properties)


def edited(*edits):
    return cells(**{EDITS_NAME: edits_text(edits)})


@dataclass(frozen=True)
class Case:
    """One rule on a book where it `fires`, and on a near one where it is `quiet`. Each is a step or a list of them.

    Both are tried in every shipped procedure that has the rule, or in those `among`. `given` comes before either.
    """

    rule: str
    kind: RuleKind
    fires: object
    quiet: object
    says: str = ""
    given: object = field(default_factory=list)
    among: tuple = ()

    @property
    def procedures(self):
        return [name for name in self.among or VERIFICATIONS if rule_named(name, self.rule)]

    def _finding(self, procedure, own):
        steps = [step for part in (self.given, own) for step in (part if isinstance(part, list) else [part])]
        return rule_named(procedure, self.rule).apply(evidence(procedure, *steps))

    def check(self):
        assert self.procedures, "no shipped procedure has the rule"
        for procedure in self.procedures:
            finding = self._finding(procedure, self.fires)
            assert finding, f"does not fire in {procedure}"
            assert (finding.kind, finding.is_blocking) == (self.kind, self.kind is not REMARK), procedure
            assert self.says in finding.text and "{" not in finding.text, f"{procedure}: {finding.text}"
            assert self._finding(procedure, self.quiet) is None, f"is not quiet in {procedure}"


def each_of(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.rule)
