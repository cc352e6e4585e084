"""Which of a job's inputs still hold when it is run: a job outlives the verification that it was written for."""

import hashlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.rules.model import REASON_PREFIX
from pyfuncs.rules.times import MONTH_DAYS
from pyfuncs.typed import parse_moment, plain_serial, same_serial
from workbooks.vocabulary import InputKind, Lifetime
from xladdin.book import Book
from xladdin.commands.entries.decisions import finding_marks
from xladdin.commands.entries.inputs import rules_of
from xladdin.commands.entries.lifetimes import lasting
from xladdin.commands.filling import Filling, fill
from xladdin.commands.structure.detectors import by_defined_names
from xladdin.commands.verdict.measured import Measured

_FINDING_PREFIX = "finding_"


def _digest(serial: str) -> str:
    """The serial number's digest. Unlike the number, it survives a find-and-replace in the job's file."""
    return serial and hashlib.sha256(plain_serial(serial).encode(errors="replace")).hexdigest()[:8]


@dataclass(frozen=True)
class Once:
    """The `inputs` that hold for one verification only, which the digests `recordings` and `serial` identify.

    `findings` identify the finding that each reason answered, by the reason's key. `given` are the keys that the
    command line sets over the job's file, and `replaced` are the file's values for them. With no file, `given` is None.
    """

    recordings: str = ""
    serial: str = ""
    inputs: Mapping[str, str] = field(default_factory=dict)
    findings: Mapping[str, str] = field(default_factory=dict)
    given: Collection[str] | None = None
    replaced: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, book: Book, settings: Mapping[str, str]) -> "Once":
        """Collect the settings that hold for one verification only, from a workbook that was filled with them."""
        keys = lasting(book, Lifetime.VERIFICATION)
        inputs = {key: text for key, text in by_defined_names(book, settings).items() if key in keys}
        findings = {key: mark for key, mark in finding_marks(book).items() if key in inputs}
        return cls(Measured.of(book).digest, _digest(settings.get("serial", "")), inputs, findings)

    @classmethod
    def parse(cls, table: Mapping[str, str]) -> "Once":
        rest = {key.casefold(): text for key, text in table.items()}
        marks = [key for key in rest if key.startswith(_FINDING_PREFIX)]
        findings = {key.replace(_FINDING_PREFIX, REASON_PREFIX, 1): rest.pop(key) for key in marks}
        return cls(rest.pop("recordings", ""), rest.pop("instrument_digest", ""), rest, findings)

    @property
    def table(self) -> dict[str, str]:
        """The table to write into the job's file."""
        marks = {key.replace(REASON_PREFIX, _FINDING_PREFIX, 1): mark for key, mark in self.findings.items()}
        whose = {"recordings": self.recordings} | ({"instrument_digest": self.serial} if self.serial else {})
        return whose | dict(self.inputs) | marks if self.inputs else {}

    def for_book(self, book: Book) -> "Once":
        """A copy with keys such as `TCD:run_4` turned into the workbook's defined names."""
        given = None if self.given is None else list(by_defined_names(book, dict.fromkeys(self.given, "")))
        inputs, replaced = (by_defined_names(book, table) for table in (self.inputs, self.replaced))
        return replace(self, inputs=inputs, given=given, replaced=replaced)

    def _is_for_another_instrument(self, settings: Mapping[str, str]) -> bool:
        return bool(self.serial) and "serial" in settings and self.serial != _digest(settings["serial"])

    def still_holding(self, book: Book, settings: Mapping[str, str], warnings: list[str]) -> dict[str, str]:
        """The settings without the file's entries for another instrument or date than the command line now gives."""
        if self.given is None:
            return dict(settings)
        own, ended = [key for key in settings if key not in self.given], self._expired_lifetimes(settings)
        stale = [key for lifetime in ended for key in lasting(book, lifetime) if key in own]
        if stale:
            message = _(
                "The job file has these entries for another date or serial number, so they are left out: {keys}."
            )
            warnings.append(message.format(keys=", ".join(stale)))
        rules, left = rules_of(book), (key for key in lasting(book, Lifetime.VERIFICATION) if key in own)
        if told := [
            key for key in left if key not in stale and (rules[key].kind is InputKind.TEXT or rules[key].layer)
        ]:
            message = _(
                "The job's file gives {keys}, which hold for one verification only. Check that they were entered for "
                "this one."
            )
            warnings.append(message.format(keys=", ".join(told)))
        told = [key for key in lasting(book, Lifetime.INSTRUMENT) if key in own and key not in stale]
        if told and self._is_for_another_instrument(settings):
            message = _("The job was saved for another serial number. Check that these are this instrument's: {keys}.")
            warnings.append(message.format(keys=", ".join(told)))
        return {key: text for key, text in settings.items() if key not in stale}

    def _expired_lifetimes(self, settings: Mapping[str, str]) -> list[Lifetime]:
        if self.replaced.get("serial") and not same_serial(self.replaced["serial"], settings["serial"]):
            return [Lifetime.INSTRUMENT, Lifetime.VERIFICATION]
        with suppress(KeyError, ArgumentError):
            old, new = (parse_moment(one["verified_on"]) for one in ({**self.inputs, **self.replaced}, settings))
            return [Lifetime.VERIFICATION] if abs((new - old).days) > MONTH_DAYS else []
        return []

    def enter(self, book: Book, settings: Mapping[str, str]) -> list[str]:
        """Enter the inputs into a workbook filled with `settings`, if it has the same recordings.

        Returns the warnings.
        """
        if not (inputs := {key: text for key, text in self.inputs.items() if key not in settings}):
            return []
        if (
            Measured.of(book).digest != self.recordings
            or self._expired_lifetimes(settings)
            or self._is_for_another_instrument(settings)
        ):
            message = _("The job was saved with another verification, whose own entries are left out: {keys}.")
            return [message.format(keys=", ".join(inputs))]
        reasons = {key: inputs.pop(key) for key in list(inputs) if key.startswith(REASON_PREFIX)}
        warnings = fill(book, Filling(settings=inputs))
        marks = finding_marks(book) if reasons else {}
        lapsed = [key for key in reasons if marks.get(key) != self.findings.get(key)]
        if holding := {key: text for key, text in reasons.items() if key not in lapsed}:
            warnings += fill(book, Filling(settings=holding))
        return warnings + [
            _(
                "The reason {key} was given for another finding, so it no longer counts. If the data are right, give a "
                "new reason."
            ).format(key=key)
            for key in lapsed
            if key in marks
        ]
