"""What every printed sheet starts and ends with."""

from dataclasses import dataclass

from workbooks.sheets.formulas import NOTHING, Formula, echo, quoted
from workbooks.sheets.page import ROW_PT, Box, Content, Page

Field = tuple[Content, Content] | tuple[Content, Content, str]
"""A label, its value and, where needed, the value's style. One with no style wraps, and its row grows."""

LAB = Formula('organization&IF(AND(organization<>"",department<>""),". ","")&department')


def write_heading(page: Page, title: Content, subtitle: Content) -> None:
    page.line(Box(LAB, page.width, "center wrap", grows=True))
    page.line(Box(title, page.width, "title", grows=isinstance(title, Formula)), height=20)
    page.line(Box(subtitle, page.width, "center wrap", grows=True))
    page.across(Formula("banner"), "bold red center fit")


def write_fields(page: Page, spans: tuple[int, ...], *fields: Field, height: float = ROW_PT) -> None:
    """Labelled values, left to right; `spans` are a label's and a value's in turn, across one row."""
    per_row = len(spans) // 2
    for start in range(0, len(fields), per_row):
        boxes = []
        for place, (label, value, *style) in enumerate(fields[start : start + per_row]):
            boxes.append(Box(label, spans[2 * place], "right fit" if place else "fit"))
            boxes.append(
                Box(
                    value,
                    spans[2 * place + 1],
                    " ".join(["bold center line", "fit" if style else "wrap", *style]),
                    grows=not style,
                )
            )
        page.line(*boxes, height=height)


def instrument_fields() -> list[Field]:
    return [
        ("Тип хроматографа:", echo("instrument")),
        ("Заводской номер:", echo("serial")),
        ("Тип детектора:", echo("detector"), ""),
        ("Контрольное вещество:", echo("used_substance")),
    ]


def write_signature(page: Page, spans: tuple[int, int, int], assessment: bool) -> None:
    """`spans` are those of the label, the place to sign and the name. The date takes the rest."""
    page.line(
        Box("Оценку провёл:" if assessment else "Поверку провёл:", spans[0], "bottom"),
        Box(None, spans[1], "line"),
        Box(echo("verifier"), spans[2], "bold center bottom wrap line", grows=True),
        Box(echo("verified_on"), page.width - sum(spans), "center bottom date line"),
        height=26,
    )
    captions = zip((None, "подпись", "фамилия, инициалы", "дата"), (*spans, page.width - sum(spans)), strict=True)
    page.line(*(Box(caption, span, "small grey center top") for caption, span in captions), height=11)


@dataclass(frozen=True)
class Plot:
    """A layer's picture over `span` columns. `layer` and `fragment` (begin and end) are formula text.

    `absent` is said in place of a picture that cannot be drawn.
    """

    layer: str
    caption: str
    span: int
    fragment: tuple[str, ...] = ()
    absent: str = ""

    def formula(self, place: str) -> str:
        call = f"InsertPicture({','.join((self.layer, quoted(self.caption), place, *self.fragment))})"
        absent = quoted(self.absent) if self.absent else quoted(f"Нет рисунка: {self.caption.lower()}")
        return f"IF(ISERROR({call}),{absent},{NOTHING})"


@dataclass(frozen=True)
class Overlay:
    """A peak in all runs of a series. `layers` and `peak` are formula text."""

    layers: str
    peak: str
    span: int

    def formula(self, place: str) -> str:
        return f'IF(ISERROR(InsertOverlay({self.layers},{self.peak},{place})),"Нет рисунка серии",{NOTHING})'


def write_pictures(page: Page, height_pt: int, *plots: Plot | Overlay, column: int = 0) -> None:
    """The formulas stand in a thin row under the pictures, since none may refer to its own cell."""
    boxes: list[Box | None] = [None] * column
    for plot in plots:
        place = f"{page.cell(column)},{page.width_pt(column, plot.span)},{height_pt}"
        boxes.append(Box(Formula(plot.formula(place)), plot.span, "small grey center"))
        column += plot.span
    page.gap(height_pt + 2)
    page.line(*boxes, height=11)
