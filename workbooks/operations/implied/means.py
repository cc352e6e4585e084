"""The reference standards and instruments (средства поверки): their inputs, list and expiry. Part of `papers`."""

from collections.abc import Iterator

from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import MEASURED, Found, Outcome, doubt
from pyfuncs.typed import BLANKS
from workbooks.form.inputs import Input
from workbooks.vocabulary import MEANS, InputKind

_KINDS = {
    "standard": ("Стандартный образец", "номер типа", "например, ГСО 8749-2006"),
    "etalon": ("Эталон", "регистрационный номер", "19973.06.4Р.01149311 или 3.2.ВЮМ.0023.2019"),
    "auxiliary": ("Вспомогательное СИ", "регистрационный номер типа", "например, 58550-14"),
}
_PARTS = {
    "_title": ("наименование", InputKind.TEXT),
    "_year": ("год выпуска", InputKind.POSITIVE),
    "_serial": ("заводской номер или номер партии", InputKind.TEXT),
    "_inventory": ("инвентарный номер, если нет заводского", InputKind.TEXT),
    "_until": ("действует до", InputKind.DATE),
}
_SLOTS = {f"{kind}_{number}": kind for kind, (count, _parts) in MEANS.items() for number in range(1, count + 1)}


def means_inputs() -> Iterator[Input]:
    """The input cells. Of each kind, the sheet shows the filled items and one empty item."""
    for kind, (count, parts) in MEANS.items():
        title, what, hint = _KINDS[kind]
        for number in range(1, count + 1):
            due = [f"{kind}_{n}{part}" for n in (number - 1, number) for part in ("", *parts)] if number > 1 else []
            yield Input(f"{kind}_{number}", f"{title} {number}: {what}", hint="" if due else hint, shown_if=due)
            for part in parts:
                label, sort = _PARTS[part]
                yield Input(f"{kind}_{number}{part}", f"{title} {number}: {label}", sort, shown_if=due)
    yield Input("means", "Другие средства поверки", hint="свободный текст")


def has_standard(evidence: Evidence) -> bool:
    """Whether a reference material or an etalon is named."""
    return any(evidence.text(slot).casefold() not in BLANKS for slot, kind in _SLOTS.items() if kind != "auxiliary")


def means_words(evidence: Evidence) -> str:
    listed = []
    for slot, kind in _SLOTS.items():
        parts = {part: evidence.text(slot + part) for part in MEANS[kind][1]}
        if (called := f"{parts.get('_title', '')} {evidence.text(slot)}".strip()).casefold() not in BLANKS:
            numbers = (
                f" {sign} {parts[part]}"
                for part, sign in (("_serial", "№"), ("_inventory", "инв. №"))
                if parts.get(part)
            )
            until = evidence.day(f"{slot}_until")
            listed.append(called + "".join(numbers) + (f", до {until:%d.%m.%Y}" if until else ""))
    return "; ".join(filter(None, (*listed, evidence.text("means"))))


@doubt(
    "standard_expired",
    "на дату поверки истёк срок действия средства поверки: {means}",
    "Проверьте дату и срок на листе «Реквизиты», или выберите другое кнопкой «Средства поверки»",
    [MEASURED],
)
def expired(evidence: Evidence) -> Outcome:
    """A date that cannot be read counts as expired."""
    last_run = max((day for series in evidence.series.values() for day in series.times), default=1.0)
    day = int(evidence.number("verified_on") or last_run)
    slots = [
        slot
        for slot in _SLOTS
        if evidence.is_filled(f"{slot}_until") and (evidence.number(f"{slot}_until") or 0) < max(1, day)
    ]
    names = [evidence.text(slot) or "без номера" for slot in slots]
    subject = [[evidence.text(slot + part) for part in ("", *MEANS[_SLOTS[slot]][1])] for slot in slots]
    return bool(slots) and Found({"means": "; ".join(names)}, cell=f"{slots[0]}_until", subject=subject)
