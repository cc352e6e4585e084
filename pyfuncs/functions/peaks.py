"""PeakIndex, PeakProperty and UpdatePeakConcs."""

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.functions.context import Context
from pyfuncs.functions.masks import MASKS, Asked, Mask
from pyfuncs.functions.table import LAYER, Kind, Parameter, worksheet_function
from pyfuncs.i18n import _
from pyfuncs.layers import Record
from pyfuncs.peaks import Peak
from pyfuncs.peaks.naming import index_of
from pyfuncs.updates import Update

PEAK_NAME = Parameter("PeakName", Kind.TEXT, "Имя пика; регистр букв не важен")


def peak_of(record: Record, number: int, index: int) -> Peak:
    peaks = record.layer(number).measured
    if not 0 <= index < len(peaks):
        if index == -1 and (names := ", ".join(f"«{one.name}»" for one in peaks if one.name)):  # from PeakIndex
            message = _("{layer} has no peak of that name. Its named peaks are {names}.")
            raise MissingDataError(message.format(layer=record.where(number), names=names))
        message = _("{layer} has no peak with index {index}. Check the peak's name and time.")
        raise MissingDataError(message.format(layer=record.where(number), index=index))
    return peaks[index]


@worksheet_function("PeakIndex", "Индекс пика по имени, от 0; −1, если такого пика в слое нет", LAYER, PEAK_NAME)
def peak_index(context: Context, number: int, name: str) -> int:
    """The index, from 0, of the peak with this name; −1 if the layer has none."""
    record, number = context.record().holder(number)
    index = index_of(record.layer(number).measured, name)
    return -1 if index is None else index


@worksheet_function(
    "PeakProperty",
    "Свойство пика. Высота и площадь — в тысячных долях единицы слоя (нА → пА, В → мВ)",
    LAYER,
    Parameter("PeakIndex", Kind.INTEGER, "Индекс пика, от 0; обычно результат PeakIndex"),
    Parameter(
        "Mask",
        Kind.INTEGER,
        "1 имя, 2 время, 128 начало, 256 конец, 512 площадь, 1024 высота, 4096 и 8192 объёмная и массовая "
        "концентрации, 262144 тарелки, 2097152 хвостатость, 4194304 полуширина, 16777216 разрешение и другие",
    ),
)
def peak_property(context: Context, number: int, index: int, mask: int) -> float | str:
    """One property of a peak. Heights and areas are in thousandths of the layer's unit."""
    if mask not in MASKS:
        raise ArgumentError(
            _("{mask} is not a mask of PeakProperty. Use one of {known}.").format(
                mask=mask, known=", ".join(str(known.value) for known in Mask)
            )
        )
    record, number = context.record().holder(number)
    peak_of(record, number, index)
    return MASKS[Mask(mask)].value(Asked(context, record, record.layer(number), index))


@worksheet_function(
    "UpdatePeakConcs",
    "Задаёт концентрации пика и возвращает его индекс. Если пика нет, в конец списка добавляется фиктивный",
    LAYER,
    PEAK_NAME,
    Parameter("MasConc", Kind.NUMBER, "Массовая концентрация"),
    Parameter("VolConc", Kind.NUMBER, "Объёмная концентрация"),
)
def update_peak_concs(context: Context, number: int, name: str, mass: float, volume: float) -> int:
    """Sets a peak's concentrations and gives its index. An unknown name adds a fictive peak last; no name gives −1."""
    if min(mass, volume) < 0:
        raise ArgumentError(_("UpdatePeakConcs: a concentration cannot be below zero."))
    record, number = context.record().holder(number)
    peaks = record.layer(number).measured
    if not name.strip():
        return -1
    for key, value in (("mass", mass), ("volume", volume)):
        context.update(Update(number, key, value, name.strip()))
    index = index_of(peaks, name)
    return len(peaks) if index is None else index
