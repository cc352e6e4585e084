"""The means of verification: their input cells, their list in words, and those that have expired."""

from workbooks.sheets.entry import Input
from workbooks.sheets.formulas import first_of, is_blank, quoted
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
SLOTS = [(kind, number) for kind, (count, _parts) in MEANS.items() for number in range(1, count + 1)]


def means_inputs() -> list[Input]:
    """Each kind shows those that are filled, and the next one."""
    found = []
    for kind, number in SLOTS:
        (title, what, hint), parts = _KINDS[kind], MEANS[kind][1]
        cells = [f"{kind}_{n}{part}" for n in (number - 1, number) if n for part in ("", *parts)]
        due = f"COUNTA({','.join(cells)})>0" * (number > 1)
        found.append(Input(f"{kind}_{number}", f"{title} {number}: {what}", hint=hint * (number == 1), shown_if=due))
        for part in parts:
            label, sort = _PARTS[part]
            found.append(Input(f"{kind}_{number}{part}", f"{title} {number}: {label}", sort, shown_if=due))
    return [*found, Input("means", "Другие средства поверки", hint="свободный текст")]


def _in_words(kind: str, key: str) -> str:
    def part(ending: str, before: str, after: str = '""') -> str:
        return f'&IF({key}{ending}="","",{quoted(before)}&{key}{ending}&{after})' * (ending in MEANS[kind][1])

    day = f'RIGHT("0"&DAY({key}_until),2)&"."&RIGHT("0"&MONTH({key}_until),2)&"."&YEAR({key}_until)'
    until = f'&IF(N({key}_until)>0,", до "&{day},"")'
    details = part("_serial", " № ") + part("_inventory", " инв. № ") + until
    return f'IF({is_blank(f"called_{key}")},"","; "&called_{key}{details})'


def means_cells() -> dict[str, str]:
    """Formulas by name. A date that cannot be read counts as expired."""
    keys = [f"{kind}_{number}" for kind, number in SLOTS]
    titles = {f"{kind}_{n}": f'{kind}_{n}_title&" "&' * ("_title" in MEANS[kind][1]) for kind, n in SLOTS}
    cells = {f"called_{key}": f"TRIM({title}{key})" for key, title in titles.items()}
    cells |= {f"words_{kind}_{number}": _in_words(kind, f"{kind}_{number}") for kind, number in SLOTS}
    for key in keys:
        is_over = f'AND({key}_until<>"",N({key}_until)<MAX(1,means_day))'
        cells[f"expired_{key}"] = first_of((is_over, f'"; "&IF({key}="","без номера",{key})'))
    standards = [key for key in keys if not key.startswith("auxiliary")]
    cells |= {f"given_{key}": f"IF({is_blank(key)},0,1)" for key in standards}
    return cells | {
        "means_day": "INT(IF(N(verified_on)>0,verified_on,MAX(N(series_ended),N(repeat_ended))))",
        "has_standard": f"{'+'.join(f'given_{key}' for key in standards)}>0",
        "listed_means": "&".join(f"words_{key}" for key in keys),
        "used_means": 'MID(listed_means&IF(TRIM(means)="","","; "&means),3,32000)',
        "expired_means": f"MID({'&'.join(f'expired_{key}' for key in keys)},3,32000)",
    }
