"""An operation that the verifier confirms with yes or no, such as the inspection."""

from dataclasses import dataclass, replace
from typing import Self

from pyfuncs.typed import NO, YES
from workbooks.form import Form
from workbooks.form.checks import Check, CheckKind, is_limited
from workbooks.form.entries import FLAG, STEP_FAILS, STEP_KEY, TEXT, Offer, ProcedureEntry, rare, several
from workbooks.form.inputs import Section, yes_no
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo
from workbooks.formulas import echo
from workbooks.keys import Keys


def confirmation(key: str, title: str, fails: bool = True, applies: str = "") -> Check:
    answer = f"TRIM(value_{key})"
    lacks = f'AND({answer}<>"{YES}",{answer}<>"{NO}")'
    return Check(
        key,
        title,
        echo(key),
        "",
        CheckKind.STEP,
        YES,
        holds=f'{answer}="{YES}"',
        lacks=lacks,
        fails=fails,
        applies=applies,
    )


@dataclass(frozen=True)
class Confirm(Operation):
    """A yes-or-no step. With `fails`, «нет» rejects the instrument; otherwise it leaves the verification incomplete.

    One answer covers all its `items`. With `of_software`, the papers need the software's name and version.
    """

    kind = "confirm"
    is_repeatable = True
    is_of_instrument = True
    heading = "Операции с ответом «да» или «нет»"
    entries = (
        ProcedureEntry("title", "Что подтверждает поверитель", hint="по столбцу на операцию"),
        ProcedureEntry(
            "items", "Что при этом устанавливают", several(TEXT), "через точку с запятой; печатается в протоколе"
        ),
        rare("of_software", "Нужны наименование и версия ПО", FLAG),
        STEP_FAILS,
        STEP_KEY,
    )
    offers = (
        Offer("Внешний осмотр", table={"key": "inspection", "title": "Внешний осмотр пройден"}, is_usual=True),
        Offer("Опробование", table={"key": "start_up", "title": "Опробование пройдено"}),
        Offer("Проверка герметичности", table={"key": "leak_test", "title": "Герметичность подтверждена"}),
    )
    key: str
    title: str
    fails: bool = True
    items: tuple[str, ...] = ()
    of_software: bool = False

    @classmethod
    def read(cls, keys: Keys) -> Self:
        return cls(
            keys.name("key"),
            keys.text("title"),
            keys.flag("fails", True),
            keys.texts("items", ()),
            keys.flag("of_software"),
        )

    def declare(self, form: Form) -> None:
        entry = yes_no(
            self.key, self.title, "; ".join(self.items) or "да или нет; обязательно", required=is_limited(self.key)
        )
        form.add_inputs(Section.EACH_TIME, entry)
        form.add_check(self, replace(confirmation(self.key, self.title, self.fails), items=self.items))
        if self.of_software:
            form.add_need("software_name", "наименование ПО")
            form.add_need("software_version", "версия ПО")

    def simulate(self, demo: Demo) -> None:
        demo.settings[self.key] = YES
        if self.of_software:
            demo.settings |= {"software_name": "Учебное ПО", "software_version": "1.0"}
