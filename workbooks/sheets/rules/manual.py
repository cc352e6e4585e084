"""The end of docs/ru/messages.md, made from the rules of the shipped procedures."""

from workbooks.procedures import find_procedure, shipped_ids
from workbooks.sheets import rules_of
from workbooks.sheets.rules.series import SERIES
from workbooks.vocabulary import RuleKind

_SECTIONS = {
    RuleKind.FAULT: ("Ошибки", "По таким данным судить нельзя. Пока ошибка не исправлена, «годен» не будет."),
    RuleKind.DOUBT: (
        "Сомнения",
        "Похоже на оплошность. Исправьте её или напишите обоснование в жёлтой ячейке листа «Замечания»: оно будет "
        "напечатано\nв протоколе. Новые файлы и новая поверка стирают обоснование.",
    ),
    RuleKind.REMARK: ("Примечания", "Они не меняют заключения, но вы подписываете и их."),
}


def rules_manual() -> str:
    """A rule that holds for both series has one row."""
    rows: dict[RuleKind, dict[tuple[str, str], dict[str, None]]] = {kind: {} for kind in _SECTIONS}
    for procedure in map(find_procedure, shipped_ids()):
        for rule in rules_of(procedure).rows:
            text = rule.plain
            for where in SERIES.values():
                text = text.replace(where, "в серии")
            rows[rule.kind].setdefault((text, rule.advice), {})[f"`{rule.id}`"] = None
    lines = []
    for kind, (heading, meaning) in _SECTIONS.items():
        lines += [f"## {heading}", "", meaning, "", "| Правило | Что не так | Что сделать |", "|---|---|---|"]
        lines += [f"| {', '.join(ids)} | {text} | {advice} |" for (text, advice), ids in rows[kind].items()] + [""]
    return "\n".join(lines).rstrip()
