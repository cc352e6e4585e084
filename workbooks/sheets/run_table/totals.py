"""A series' means and RSDs, and what they would be under another integration or with no run marked нет."""

from workbooks.sheets.formulas import NOTHING, Formula, in_thousandths, in_words, or_blank, quoted
from workbooks.sheets.page import Box
from workbooks.sheets.run_table.layout import FLAGS, Table
from workbooks.vocabulary import BEST


def write_totals(table: Table) -> None:
    page, series = table.page, table.series
    means, deviations, working = [], [], {}
    for one in table.quantities:
        used, mean = table.block(f"used_{one.key}"), f"{series}_mean_{one.key}"
        own, printed = page.cell(table.column(f"own_{one.key}")), page.cell(table.columns[one.key])
        is_size = one.style == "size"
        shown = Formula(f'IF(ISNUMBER({own}),{own}{"/shown_scale" * is_size},"")')
        means.append(Box(shown, table.span, f"box bold center fit {one.style}", f"shown_{mean}"))
        working[f"own_{one.key}"] = Box(or_blank(f"AVERAGE({used})"))
        taken = in_thousandths(printed, own) if is_size else f'IF(ISNUMBER({printed}),{printed},"")'
        working[f"value_{one.key}"] = Box(Formula(taken), name=mean)
        page.guard(Box(name=mean), or_blank(f"AVERAGE({used})").text)
        deviation = Formula(f'IF({series}_count<2,"",IFERROR(100*STDEV({used})/ABS({mean}),""))')
        limit = f"{'repeat_' * (series == 'repeat')}rsd_{one.key}"
        deviations.append(Box(deviation, table.span, "box bold center 0.000", f"{series}_rsd_{one.key}", limit=limit))
    label = Box("Учтено измерений, n", 1, "box small center")
    page.line(
        Box("Среднее", 3, "box bold"),
        *means,
        label,
        working=_under(table, working | _counts(table) | _variants(table, "mean")),
    )
    count = Box(Formula(f"SUM({table.block('used')})"), 1, "box bold center", f"{series}_count")
    under = _under(
        table,
        {"injected": Box(Formula(_moment(table, "MAX")), 1, "moment fit", f"{series}_ended")} | _variants(table, "rsd"),
    )
    page.line(Box("ОСКО (ОСКОСЗ), %", 3, "box bold"), *deviations, count, working=under)
    _write_other(table)


def _under(table: Table, boxes: dict[str, Box]) -> list[Box]:
    return [boxes.get(work, Box()) for work in table.work]


def _moment(table: Table, which: str) -> str:
    """Where the files carry no times, the start that the verifier typed serves for all."""
    injected, typed = table.block("injected"), f"{table.series}_start"
    return f'IF(COUNT({injected})>0,{which}({injected}),IF(ISNUMBER({typed}),{typed},""))'


def _counts(table: Table) -> dict[str, Box]:
    page, series, rows = table.page, table.series, range(table.first, table.last + 1)
    layers = (f"{page.cell(table.column('layer'), row)}*(2*{page.cell(table.column('used'), row)}-1)" for row in rows)
    eligible = table.block(f"eligible_{table.quantities[0].key}")
    formulas = {
        **{flag: (flag, f'COUNTIF({table.block(flag)},">0")') for flag in FLAGS},
        "used": ("drawn", '&" "&'.join(layers)),
        "mark": ("marked", f"COUNT({table.block('mark')})"),
        "candidate": ("unmarked", f"COUNT({eligible})-COUNT({table.block('candidate')})"),
    }
    boxes = {work: Box(Formula(text), 1, "fit", f"{series}_{name}") for work, (name, text) in formulas.items()}
    return boxes | {"injected": Box(Formula(_moment(table, "MIN")), 1, "moment fit", f"{series}_started")}


def _variants(table: Table, figure: str) -> dict[str, Box]:
    """`<series>_other_<figure>_<quantity>`, and `<series>_all_…` for what the procedure would choose by itself."""

    def box(variant: str, key: str, is_due: str, cells: str) -> Box:
        text = f"AVERAGE({cells})" if figure == "mean" else f"100*STDEV({cells})/ABS(AVERAGE({cells}))"
        return Box(Formula(f'IF({is_due},IFERROR({text},""),"")'), name=f"{table.series}_{variant}_{figure}_{key}")

    chosen = f"MedianFilter({table.group('eligible')},IF(selection={quoted(BEST)},best_runs,999))"
    others = {
        f"other_{one.key}": box("other", one.key, f"{table.series}_count>1", table.block(f"other_{one.key}"))
        for one in table.areas
    }
    return others | {
        f"eligible_{one.key}": box("all", one.key, f"{table.series}_unmarked>0", f"INDEX({chosen},0,{place})")
        for place, one in enumerate(table.quantities, 1)
    }


def _write_other(table: Table) -> None:
    page, series = table.page, table.series
    rsds, means = (
        '&"; "&'.join(in_words(f"ROUND(ABS({text.format(series, one.key)}),2)") for one in table.areas)
        for text in ("{0}_other_rsd_{1}", "100*({0}_other_mean_{1}/{0}_mean_{1}-1)")
    )
    working = [Box(Formula(f'IFERROR({text},"")'), 1, "fit") for text in (rsds, means)]
    rsds, means = (page.cell(page.working(place)) for place in range(2))
    areas = table.block(f"used_{table.areas[0].key}")
    page.part(
        "Разброс площадей, раз",
        f"IF({series}_count<2,1,IFERROR(EXP(ABS(LN(MAX({areas})/MIN({areas})))),99))",
        f"{series}_spread",
    )
    page.part("Середина серии", _moment(table, "MEDIAN"), f"{series}_middle")
    words = f'"При иной разметке пика ОСКО площади было бы "&{rsds}&" %, а среднее отличалось бы на "&{means}&" %."'
    shown = Formula(f'IF(OR({rsds}="",{series}_tabled>0),{NOTHING},{words})')
    page.line(Box(shown, page.width, "small grey fit"), height=12, working=working)
