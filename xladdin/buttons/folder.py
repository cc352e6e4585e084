"""«Загрузить папку»: one summary to confirm or correct, after whatever the folder leaves open."""

from dataclasses import dataclass, field, replace

from pyfuncs.errors import MissingDataError
from pyfuncs.i18n import _
from pyfuncs.layers import Layer, Record
from pyfuncs.peaks.naming import PeakName, peak_near
from xladdin.book import Book
from xladdin.book.record import read_record
from xladdin.buttons import loading
from xladdin.buttons.desk import Bench
from xladdin.buttons.starting import point_at_what_remains
from xladdin.commands import control_peak
from xladdin.commands.filling import Filling, fill_or_undo, remembered
from xladdin.commands.grouping import Group
from xladdin.commands.loading import LoadOptions
from xladdin.commands.plan import Plan, Role
from xladdin.commands.results import read_results
from xladdin.commands.sorting import (
    PeakError,
    RoleError,
    Sorted,
    group_words,
    model_run,
    moved_peaks,
    peaks_words,
    sort_folder,
    sure_peaks,
)
from xladdin.commands.surveying import Folder

_ROLES = (Role.NOISE, Role.TRIAL, Role.SERIES, Role.REPEAT)


@dataclass
class _Talk:
    """What the user has said so far."""

    bench: Bench
    book: Book
    folder: Folder
    options: LoadOptions = field(default_factory=LoadOptions)
    answers: dict[Role, Group] = field(default_factory=dict)
    peaks: list[PeakName] = field(default_factory=list)

    def sorted(self) -> Sorted:
        def read(options: LoadOptions, _warnings: list[str]) -> list[Layer]:
            return [
                one.layer for one in self.folder.survey(self.book, remembered(self.book, record, options)).recordings
            ] or self._found(options, record).layers()[Role.SERIES]

        record = read_record(self.book)
        every = [number for role in _ROLES for number in Plan.of(self.book).layers[role]]
        self.options = loading.settled(self.bench, self.book, self.options, every, read)[2]
        while True:
            try:
                return self._found(self.options, record)
            except RoleError as error:
                self.ask_role(error.role, error.question, list(error.choices))

    def _found(self, options: LoadOptions, record: Record) -> Sorted:
        return sort_folder(self.book, self.folder, Filling(options=options), record, self.answers)

    def ask_role(self, role: Role, question: str, choices: list[Group]) -> None:
        chosen = [*choices, []][self.bench.choose(question, [*map(group_words, choices), _("none of these")])]
        self.answers = {
            own: group
            for own, group in self.answers.items()
            if not (group and chosen and group[0].layer is chosen[0].layer)
        } | {role: chosen}

    def ask_peaks(self, model: Layer) -> None:
        self.peaks = control_peak.named(*loading.pointed_peaks(self.bench, self.book, model))

    def find_peaks(self, model: Layer | None) -> None:
        try:
            if model and not self.peaks:
                self.peaks = sure_peaks(self.book, model, Filling(), read_record(self.book))
        except PeakError as error:
            self.ask_peaks(error.layer)

    def is_confirmed(self, found: Sorted) -> bool:
        """False once a line of the summary has been corrected."""
        model, record, plan = model_run(found.layers()), read_record(self.book), Plan.of(self.book)
        self.find_peaks(model)
        lines = [_("Load as shown below")]
        for role in _ROLES:
            old = record.layers.get(plan.first(role))
            is_loaded = bool(old and not old.stand_in)
            words = (
                group_words(group) + " " + _("(replaces what is loaded)") * is_loaded
                if (group := found.roles.get(role))
                else _("as loaded")
                if is_loaded
                else "—"
            )
            lines.append(f"{role.title.capitalize()}: {words}")
        channel = found.survey.channel or next((one.source.channel for one in [model] if one), "")
        lines += [
            peaks_words(self.peaks),
            _("Channel: {name}").format(name=channel or "—"),
        ]
        passed = [
            _("Passed over: {file} ({reason})").format(file=file, reason=why) for file, why in found.passed.items()
        ]
        prompt = _("Found in {name}. Press OK to load it, or choose a line to correct it.").format(
            name=self.folder.path.name
        )
        choice = self.bench.choose(prompt, lines + passed, 0, self._picture(model)) - 1
        if 0 <= choice < len(_ROLES):
            role, groups, self.answers = _ROLES[choice], found.groups, dict(found.roles)
            alone = [[one] for one in (*groups.baselines, *groups.singles)]
            firsts = [group[:1] for group in groups.series] * (role is Role.TRIAL)
            self.ask_role(role, f"{role.title.capitalize()}:", groups.series if role in _ROLES[2:] else alone + firsts)
        elif choice == len(_ROLES) and model:
            self.ask_peaks(model)
        elif choice == len(_ROLES) + 1 and (names := found.survey.channels):
            name = names[
                self.bench.choose(
                    _("The files have several channels. Which is the detector under verification?"), names
                )
            ]
            self.options, self.answers, self.peaks = replace(self.options, channel=name), {}, []
        return choice < 0

    def _picture(self, model: Layer | None) -> bytes:
        if model is None:
            return b""
        peaks = [model.peaks[at] for one in self.peaks if (at := peak_near(model.peaks, one.time_s)) is not None]
        return loading.picture_of(model, peaks, [one.name for one in self.peaks])


def load_folder(bench: Bench) -> None:
    book = bench.book()
    path = bench.folder(_("The folder with the verification's chromatograms"))
    talk = _Talk(
        bench, book, Folder(path, lambda done, count: bench.progress(_("Reading the files…"), 0.7 * done / count))
    )
    while not talk.is_confirmed(found := talk.sorted()):
        pass
    if not (roles := found.layers()):
        raise MissingDataError(_("{path}: this folder holds no chromatogram. Check the path.").format(path=path))
    if damaged := [f"{file}: {why}" for file, why in found.survey.damaged.items()]:
        bench.agree("\n".join([*damaged[:8], _("Load the rest without these files?")]))
    bench.progress(_("Integrating and calculating…"), 0.75)
    record, plan = read_record(book), Plan.of(book)
    keeps_peaks = Role.TRIAL not in roles and Role.SERIES not in roles and record.names and plan.trial in record.layers
    warnings = found.warnings + fill_or_undo(book, Filling(roles, peaks=[] if keeps_peaks else talk.peaks))
    warnings += moved_peaks(record, talk.peaks) + loading.settle_unit(bench, book)
    point_at_what_remains(book)
    loaded = _("Chromatograms loaded: {count}.").format(count=sum(map(len, roles.values())))
    bench.done(f"{loaded} " + _("Conclusion: {words}.").format(words=read_results(book).words or "—"), *warnings)
