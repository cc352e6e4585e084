"""What a verifier may change about integration. The defaults need no tuning."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.peaks.model import THOUSANDTHS, Peak
from pyfuncs.typed import parse_number, with_comma


@dataclass(frozen=True)
class Setting:
    """One setting's Russian title, and its `choices` with their Russian. Without choices it is a number in `bounds`."""

    title: str
    choices: Mapping[str, str] | None = None
    bounds: tuple[float, float] = (0, math.inf)


SETTINGS = {
    "source": Setting("источник пиков", {"own": "интегрирование xlchrom", "vendor": "таблица пиков программы прибора"}),
    "sensitivity": Setting("чувствительность", bounds=(0.001, 4)),
    "separation": Setting(
        "разделение пиков", {"auto": "автоматически", "drop": "перпендикуляром", "valley": "от впадины к впадине"}
    ),
    "negative": Setting("отрицательные пики", {"yes": "да", "no": "нет"}),
    "min_height": Setting("наименьшая высота"),
    "min_area": Setting("наименьшая площадь"),
    "min_width": Setting("наименьшая полуширина, с"),
    "begin": Setting("пики не раньше, с"),
    "end": Setting("пики не позже, с"),
}


@dataclass(frozen=True)
class Integration:
    """The integrator's settings. `sensitivity` divides the detection threshold.

    Height and area are in thousandths of the signal's unit and of that unit × s, as on the sheets. Times are in
    seconds, and an `end` of 0 is the record's end.
    """

    source: str = "own"
    sensitivity: float = 1.0
    separation: str = "auto"
    negative: str = "yes"
    min_height: float = 0.0
    min_area: float = 0.0
    min_width: float = 0.0
    begin: float = 0.0
    end: float = 0.0

    def __post_init__(self) -> None:
        for key, setting in SETTINGS.items():
            value = getattr(self, key)
            if setting.choices and value not in setting.choices:
                problem = _("«{value}» is not one of {known}.").format(value=value, known=", ".join(setting.choices))
                raise ArgumentError(f"{key}: {problem}")
            if not setting.choices and not setting.bounds[0] <= value <= setting.bounds[1]:
                message = _("{key}: it must be from {least:g} to {most:g}, not {value:g}.")
                raise ArgumentError(
                    message.format(key=key, least=setting.bounds[0], most=setting.bounds[1], value=value)
                )
        if 0 < self.end <= self.begin:
            raise ArgumentError(_("Integration must end after it begins."))

    def changed(self, texts: Mapping[str, str]) -> "Integration":
        """A copy with these settings, given as a person types them. An empty text restores the default."""
        values: dict[str, Any] = {}
        for key, text in texts.items():
            if key not in SETTINGS:
                message = _("There is no integration setting «{key}». There are: {known}.")
                raise ArgumentError(message.format(key=key, known=", ".join(SETTINGS)))
            word, choices = text.strip().lower(), SETTINGS[key].choices
            if not word:
                values[key] = getattr(Integration(), key)
            elif choices:
                values[key] = next((own for own, russian in choices.items() if russian == word), word)
            else:
                values[key] = parse_number(text)
        return replace(self, **values)

    def admits(self, peak: Peak) -> bool:
        return (
            (peak.height > 0 or self.negative == "yes")
            and abs(peak.height) * THOUSANDTHS >= self.min_height
            and abs(peak.area) * THOUSANDTHS >= self.min_area
            and not peak.half_width_s < self.min_width
            and (self.begin or -math.inf) <= peak.time_s <= (self.end or math.inf)
        )

    def shown(self, key: str) -> str:
        """One setting's value in Russian."""
        choices = SETTINGS[key].choices
        return choices[getattr(self, key)] if choices else with_comma(getattr(self, key))

    @property
    def title(self) -> str:
        """The settings as the protocol prints them: the peaks' source, and each setting that is not the default."""
        own = [key for key in SETTINGS if key != "source" and getattr(self, key) != getattr(Integration(), key)]
        details = "; ".join(f"{SETTINGS[key].title}: {self.shown(key)}" for key in own if self.source == "own")
        return self.shown("source") + (f" ({details})" if details else "")
