"""The measured quantities, and where each cell of a series' table stands."""

from dataclasses import dataclass

from pyfuncs.functions.masks import Mask
from workbooks.procedures.model import Runs
from workbooks.sheets.formulas import Formula
from workbooks.sheets.page import Content, Page


@dataclass(frozen=True)
class Quantity:
    """One measured column. `peak` counts the control peaks from 0."""

    key: str
    mask: Mask
    heading: Content
    brief: Content
    style: str
    peak: int = 0

    @property
    def words(self) -> str:
        kind, _underscore, number = self.key.partition("_")
        return {"time": "Время", "height": "Высота", "area": "Площадь"}[kind] + f" {number}".rstrip()


def _area(words: str) -> Formula:
    return Formula(f'"{words}, "&shown_unit&"·с"')


ONE_PEAK = (
    Quantity("time", Mask.TIME, "Время выхода, с", "t, с", "0.00"),
    Quantity("height", Mask.AMPLITUDE, Formula('"Высота пика, "&shown_unit'), Formula('"h, "&shown_unit'), "size"),
    Quantity("area", Mask.AREA, _area("Площадь пика"), _area("S"), "size"),
)
THREE_PEAKS = tuple(
    quantity
    for peak, n in enumerate("123")
    for quantity in (
        Quantity(f"time_{n}", Mask.TIME, f"Время пика {n}, с", f"t{n}, с", "0.00", peak),
        Quantity(f"area_{n}", Mask.AREA, _area(f"Площадь пика {n}"), _area(f"S{n}"), "size", peak),
    )
)
NUMBER, MARK, FILE, FIRST_VALUE, NOTE = 0, 1, 2, 3, 9
NOTED = {
    "typed": "введено вручную",
    "tabled": "из таблицы результатов",
    "reviewed": "размечено вручную",
    "clipped": "пик срезан",
    "cut": "пик оборван",
    "fused": "пик не разделён",
    "coarse": "мало точек на пике",
    "apart": "размечен отдельно",
    "other_unit": "иная единица",
    "same_row": "повтор строки",
    "lost": "значение стёрто",
    "copy": "копия:",
}
"""A run's flags whose headings are also the words of its note.

`copy` is last, since the other run's name follows it.
"""
FLAGS = NOTED | {"stray": "пик вне окна", "stray_out": "пик вне окна, исключено", "peakless": "нет пика"}


def quantities(runs: Runs) -> tuple[Quantity, ...]:
    return ONE_PEAK if runs.peaks == 1 else THREE_PEAKS


class Table:
    """It starts at the page's next row. `series` starts its names: `series_mean_area`, `repeat_count`."""

    def __init__(self, page: Page, series: str, count: int, runs: Runs) -> None:
        self.page, self.series, self.runs = page, series, runs
        self.quantities = quantities(runs)
        self.areas = [one for one in self.quantities if one.mask is Mask.AREA]
        self.span = (NOTE - FIRST_VALUE) // len(self.quantities)  # with room, a deviation follows each value
        self.columns = {one.key: FIRST_VALUE + self.span * place for place, one in enumerate(self.quantities)}
        self.first, self.last = page.row + 1, page.row + count
        peaks = range(runs.peaks)

        def each(prefix: str, what: str) -> dict[str, str]:
            return {f"{prefix}_{one.key}": f"{one.words} {what}" for one in self.quantities}

        self.work = {
            "layer": "Номер слоя для формул",
            **{f"index_{peak}": "Индекс пика" for peak in peaks},
            **each("own", "по хроматограмме"),
            **each("value", "в единицах функций"),
            "mark": "Отметка",
            "off_time": "Время ушло",
            **each("eligible", "без учёта отметки"),
            "candidate": "Допущен",
            **each("candidate", "допущенного"),
            "best": "Лучшие",
            "used": "Учтён",
            **each("used", "учтённого"),
            **{f"other_{one.key}": f"{one.words} при иной разметке" for one in self.areas},
            **{f"state_{peak}": "Состояние пика" for peak in peaks},
            **FLAGS,
            "injected": "Время ввода",
            "why": "Почему не учтён",
            "flags": "Пометки",
        }

    def column(self, work: str) -> int:
        return self.page.working(list(self.work).index(work))

    def block(self, work: str) -> str:
        return self.page.block(self.first, self.last, self.column(work))

    def group(self, prefix: str, first_work: str = "") -> str:
        """The columns of all quantities that have this prefix."""
        first, last = (f"{prefix}_{self.quantities[end].key}" for end in (0, -1))
        return self.page.block(self.first, self.last, self.column(first_work or first), self.column(last))
