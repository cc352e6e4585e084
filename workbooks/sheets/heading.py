"""What every printed sheet starts and ends with, and its pictures."""

from dataclasses import dataclass

from workbooks.form.fields import PICTURE_PT, Field, FieldColumn, FieldKind
from workbooks.formulas import NOTHING, Content, Formula, echo, quoted
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import DRAFT_HEADING

Detail = tuple[str, Content] | tuple[str, Content, str]
"""A label, its value, and optionally the value's style. A value with no style wraps, and its row grows."""

LAB = Formula('organization&IF(AND(organization<>"",department<>""),". ","")&department')
INSTRUMENT_FIELDS: tuple[Detail, ...] = (
    ("Тип хроматографа:", echo("instrument")),
    ("Заводской номер:", echo("serial")),
)
ALL_DETECTORS = Formula('detector&IF(value_other_detectors="","",", "&value_other_detectors)')


def detector_label(page: Page) -> Formula:
    ordinal = page.form.place.ordinal
    return echo("detector") if ordinal == 1 else Formula(f'detector&" {ordinal}"')


def of_detector(page: Page, title: str) -> str:
    """The title, with the detector's name if the workbook has several."""
    return f"{title}: детектор {page.form.place.label}" if page.form.place.is_among_others else title


def write_instrument(page: Page, *more: Detail) -> None:
    """Writes the instrument, the `more` details, the page's detector and the control substance."""
    write_fields(page, *INSTRUMENT_FIELDS, *more)
    write_fields(page, ("Тип детектора:", detector_label(page)))
    write_fields(page, ("Контрольное вещество:", Formula("used_substance")))


def write_heading(page: Page, title: Content, subtitle: Content) -> None:
    page.line(Box(LAB, page.width, "center wrap", grows=True))
    page.line(Box(title, page.width, "title", grows=isinstance(title, Formula)), height=20)
    page.line(Box(subtitle, page.width, "center wrap", grows=True))
    page.across(Formula("banner"), "bold red center fit", 12)


def draft_line(page: Page, name: str, gaps: str = "draft_gaps") -> None:
    draft = Formula(f'IF({gaps}="",{NOTHING},{quoted(DRAFT_HEADING)}&{gaps})')
    page.line(Box(draft, page.width, "bold red center wrap", name, grows=True))


def _quarters(page: Page) -> list[int]:
    """Divides the page's columns into four spans, for two pairs of a label and a value."""
    widths = page.declared.widths
    ends = [0]
    for quarter, share in enumerate((0.28, 0.53, 0.8), 1):
        free = range(ends[-1] + 1, len(widths) - 3 + quarter)
        ends.append(min(free, key=lambda end: abs(sum(widths[:end]) - share * sum(widths))))
    return [end - start for start, end in zip(ends, [*ends[1:], len(widths)], strict=True)]


def write_fields(page: Page, *fields: Detail) -> None:
    """Labelled values, two to a row. A single one takes the whole row."""
    spans = _quarters(page)
    if not fields[1:]:
        spans[1] = sum(spans[1:])
    for start in range(0, len(fields), 2):
        boxes = []
        for place, (label, value, *style) in enumerate(fields[start : start + 2]):
            look = " ".join(["bold left line", "fit" if style else "wrap", *style])
            boxes.append(Box(label, spans[2 * place], "right indent fit" if place else "fit"))
            boxes.append(Box(value, spans[2 * place + 1], look, grows=not style))
        page.line(*boxes)


def write_signature(page: Page) -> None:
    spans = _quarters(page)
    page.line(
        Box(f"{page.form.procedure.work.capitalize()}у провёл:", spans[0], "bottom"),
        Box(None, spans[1], "line"),
        Box(echo("verifier"), spans[2], "bold center bottom wrap line", grows=True),
        Box(echo("verified_on"), spans[3], "center bottom date line fit"),
        height=26,
    )
    captions = zip((None, "подпись", "фамилия, инициалы", "дата"), spans, strict=True)
    page.line(*(Box(caption, span, "small grey center top") for caption, span in captions), height=11)


@dataclass(frozen=True)
class PicturePlace:
    """A picture over `span` columns. In its `call`, such as InsertPicture, `{}` stands for the position and the size.

    With a `key`, «Вставить поле» offers it under its `title`. The text `absent` is shown while there are no data.
    """

    call: str
    span: int
    key: str = ""
    title: str = ""
    absent: str = " "


def write_pictures(page: Page, height_pt: int, *pictures: PicturePlace, column: int = 0) -> None:
    """The formulas stand in a thin row under the pictures, since none may refer to its own cell."""
    boxes: list[Box | None] = [None] * column
    for one in pictures:
        call = one.call.format(f"{page.cell(column)},{page.width_pt(column, one.span)},{height_pt}")
        boxes.append(Box(Formula(f"IF(ISERROR({call}),{quoted(one.absent)},{NOTHING})"), one.span, "small grey center"))
        column += one.span
        if one.key:
            call = one.call.format(",".join(("{PLACE}", *map(str, PICTURE_PT))))
            offered = f"IF(ISERROR({call}),{NOTHING},{NOTHING})"
            page.offer(Field(FieldKind.PICTURE, one.title, one.key, "has_data", [FieldColumn("", offered)]))
    page.gap(height_pt + 2)
    page.line(*boxes, height=11 if any(one.absent.strip() for one in pictures) else 2)
