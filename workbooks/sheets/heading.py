"""What every printed sheet starts and ends with, and its pictures."""

from dataclasses import dataclass

from workbooks.formulas import NOTHING, Content, Formula, echo, quoted
from workbooks.sheets.page import Box, Page

Field = tuple[str, Content] | tuple[str, Content, str]
"""A label, its value and, where needed, the value's style. One with no style wraps, and its row grows."""

LAB = Formula('organization&IF(AND(organization<>"",department<>""),". ","")&department')
INSTRUMENT_FIELDS: tuple[Field, ...] = (("Тип хроматографа:", echo("instrument")), ("Заводской номер:", echo("serial")))
ALL_DETECTORS = Formula('detector&IF(value_other_detectors="","",", "&value_other_detectors)')


def detector_label(page: Page) -> Formula:
    ordinal = page.form.place.ordinal
    return echo("detector") if ordinal == 1 else Formula(f'detector&" {ordinal}"')


def of_detector(page: Page, title: str) -> str:
    """A heading that says whose it is, where there are several detectors."""
    return f"{title}: детектор {page.form.place.label}" if page.form.place.is_among_others else title


def instrument_fields(page: Page) -> tuple[Field, ...]:
    """With the page's detector."""
    own: tuple[Field, ...] = (
        ("Тип детектора:", detector_label(page), ""),
        ("Контрольное вещество:", Formula("used_substance")),
    )
    return *INSTRUMENT_FIELDS, *own


def write_heading(page: Page, title: str, subtitle: Content) -> None:
    page.line(Box(LAB, page.width, "center wrap", grows=True))
    page.across(title, "title", 20)
    page.line(Box(subtitle, page.width, "center wrap", grows=True))
    page.across(Formula("banner"), "bold red center fit")


def _quarters(page: Page) -> list[int]:
    """Four spans of about equal width."""
    widths = page.declared.widths
    ends = [0]
    for quarter in (1, 2, 3):
        free = range(ends[-1] + 1, len(widths) - 3 + quarter)
        ends.append(min(free, key=lambda end: abs(sum(widths[:end]) - quarter * sum(widths) / 4)))
    return [end - start for start, end in zip(ends, [*ends[1:], len(widths)], strict=True)]


def write_fields(page: Page, *fields: Field) -> None:
    """Labelled values, two to a row."""
    spans = _quarters(page)
    for start in range(0, len(fields), 2):
        boxes = []
        for place, (label, value, *style) in enumerate(fields[start : start + 2]):
            look = " ".join(["bold center line", "fit" if style else "wrap", *style])
            boxes.append(Box(label, spans[2 * place], "right fit" if place else "fit"))
            boxes.append(Box(value, spans[2 * place + 1], look, grows=not style))
        page.line(*boxes)


def write_signature(page: Page) -> None:
    spans = _quarters(page)
    page.line(
        Box("Оценку провёл:" if page.form.procedure.assessment else "Поверку провёл:", spans[0], "bottom"),
        Box(None, spans[1], "line"),
        Box(echo("verifier"), spans[2], "bold center bottom wrap line", grows=True),
        Box(echo("verified_on"), spans[3], "center bottom date line"),
        height=26,
    )
    captions = zip((None, "подпись", "фамилия, инициалы", "дата"), spans, strict=True)
    page.line(*(Box(caption, span, "small grey center top") for caption, span in captions), height=11)


@dataclass(frozen=True)
class Picture:
    """A call of InsertPicture or InsertOverlay over `span` columns. `{}` in it stands for the place and the size."""

    call: str
    span: int
    absent: str = "Нет рисунка"


def write_pictures(page: Page, height_pt: int, *pictures: Picture, column: int = 0) -> None:
    """The formulas stand in a thin row under the pictures, since none may refer to its own cell."""
    boxes: list[Box | None] = [None] * column
    for one in pictures:
        call = one.call.format(f"{page.cell(column)},{page.width_pt(column, one.span)},{height_pt}")
        boxes.append(Box(Formula(f"IF(ISERROR({call}),{quoted(one.absent)},{NOTHING})"), one.span, "small grey center"))
        column += one.span
    page.gap(height_pt + 2)
    page.line(*boxes, height=11)
