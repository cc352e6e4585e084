"""The end of docs/ru/messages.md, made from the rules of the shipped procedures."""

from pyfuncs.roles import UNICHROM_ROLES
from pyfuncs.rules.model import RuleKind
from workbooks.procedures import find_procedure, form_of, shipped_ids

_SECTIONS = {
    RuleKind.FAULT: ("Ошибки", "По таким данным судить нельзя. Пока ошибка не исправлена, «годен» не будет."),
    RuleKind.DOUBT: (
        "Сомнения",
        "Похоже на оплошность. Исправьте её или напишите обоснование: кнопкой «Обосновать» или в жёлтой ячейке листа\n"
        "«Замечания». Оно будет напечатано в протоколе. Если данные или само сомнение изменятся, "
        "обоснование будет стёрто.",
    ),
    RuleKind.REMARK: ("Примечания", "Они не меняют заключения, но вы подписываете и их."),
}


def rules_manual() -> str:
    """The tables of rules, in Markdown. A rule that applies to both series has one row."""
    rows: dict[RuleKind, dict[tuple[str, str], dict[str, None]]] = {kind: {} for kind in _SECTIONS}
    for rule in (rule for name in shipped_ids() for rule in form_of(find_procedure(name)).rules):
        text = rule.plain_text
        for role in UNICHROM_ROLES:
            text = text.replace(f"{role.heading}: ", "…: ")
        rows[rule.kind].setdefault((text.removeprefix("…: "), rule.advice), {})[f"`{rule.id}`"] = None
    lines = []
    for kind, (heading, meaning) in _SECTIONS.items():
        lines += [f"## {heading}", "", meaning, "", "| Правило | Что не так | Что сделать |", "|---|---|---|"]
        lines += [f"| {', '.join(ids)} | {text} | {advice} |" for (text, advice), ids in rows[kind].items()] + [""]
    return "\n".join(lines).rstrip()
