"""Which of a job's inputs still hold when it is run: a job outlives the verification that it was written for."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.rules.times import MONTH_DAYS
from pyfuncs.typed import parse_moment, same_serial
from workbooks.vocabulary import InputKind, Lifetime
from xladdin.book import Book
from xladdin.commands.filling import Filling, fill
from xladdin.commands.inputs import rules_of
from xladdin.commands.lifetimes import lasting
from xladdin.commands.measured import Measured


@dataclass(frozen=True)
class Once:
    """The `inputs` of the one verification whose `recordings` have this digest.

    `given` are the keys that the command line sets over the job's file, and `replaced` what the file has for them.
    With no job's file, `given` is None.
    """

    recordings: str = ""
    inputs: Mapping[str, str] = field(default_factory=dict)
    given: Collection[str] | None = None
    replaced: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, book: Book, settings: Mapping[str, str]) -> "Once":
        """Those of the settings that this filled workbook has for one verification."""
        keys = lasting(book, Lifetime.VERIFICATION)
        return cls(Measured.of(book).digest, {key: text for key, text in settings.items() if key in keys})

    def still_holding(self, book: Book, settings: Mapping[str, str], warnings: list[str]) -> dict[str, str]:
        """Without the file's entries for another instrument or date than the command line now gives."""
        if self.given is None:
            return dict(settings)
        own, ended = [key for key in settings if key not in self.given], self._ended(settings)
        stale = [key for lifetime in ended for key in lasting(book, lifetime) if key in own]
        if stale:
            message = _("The job has these for another date or serial number, so they are left out: {keys}.")
            warnings.append(message.format(keys=", ".join(stale)))
        rules, left = rules_of(book), (key for key in lasting(book, Lifetime.VERIFICATION) if key in own)
        if told := [
            key for key in left if key not in stale and (rules[key].kind is InputKind.TEXT or rules[key].layer)
        ]:
            message = _("The job's file gives {keys}, which hold for one verification only. Check that it is this one.")
            warnings.append(message.format(keys=", ".join(told)))
        return {key: text for key, text in settings.items() if key not in stale}

    def _ended(self, settings: Mapping[str, str]) -> list[Lifetime]:
        if self.replaced.get("serial") and not same_serial(self.replaced["serial"], settings["serial"]):
            return [Lifetime.INSTRUMENT, Lifetime.VERIFICATION]
        with suppress(KeyError, ArgumentError):
            old, new = (parse_moment(one["verified_on"]) for one in ({**self.inputs, **self.replaced}, settings))
            return [Lifetime.VERIFICATION] if abs((new - old).days) > MONTH_DAYS else []
        return []

    def enter(self, book: Book, settings: Mapping[str, str]) -> list[str]:
        """Into a workbook that was filled with the `settings`, if it has those recordings. Gives the warnings."""
        if not (inputs := {key: text for key, text in self.inputs.items() if key not in settings}):
            return []
        if Measured.of(book).digest == self.recordings and not self._ended(settings):
            return fill(book, Filling(settings=inputs))
        message = _("The job was saved with another verification, whose own entries are left out: {keys}.")
        return [message.format(keys=", ".join(inputs))]
