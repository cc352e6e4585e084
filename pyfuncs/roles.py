"""What a recording is for in a verification: the trial run, the baseline, a run of a series."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import ClassVar

from pyfuncs.i18n import N_, _
from pyfuncs.trace import Trace

BLANK_WORDS = r"blank|холост|бланк|holost"


@dataclass(frozen=True)
class Role:
    """The purpose of a recording. Each operation declares its roles; UniChrom's five are defined here.

    `message` names the role in a message, and `heading` on a sheet. `words` name one of its recordings, with `{}` for
    its number in a series. `layer` is its fixed layer; roles with none take layers from the fourth on. `is_flat` means
    that its recordings have no peak. `hints` is a pattern of the lower-case words that people put into its files'
    names.

    Three fields tell a role from the replicates of the sample. `any_size` means that its control peak may have any
    size. `follows` is the key of the role right after which it is injected. `looks` recognizes it by its shape.
    """

    key: str
    message: str
    heading: str
    words: str
    layer: int = 0
    is_flat: bool = False
    hints: str = ""
    any_size: bool = False
    follows: str = ""
    looks: Callable[[Trace], bool] | None = field(default=None, compare=False)

    REFERENCE: ClassVar["Role"]
    TRIAL: ClassVar["Role"]
    NOISE: ClassVar["Role"]
    SERIES: ClassVar["Role"]
    REPEAT: ClassVar["Role"]

    @property
    def title(self) -> str:
        return _(self.message)

    @property
    def is_series(self) -> bool:
        return "{}" in self.words

    @property
    def stands_apart(self) -> bool:
        return self.any_size or bool(self.follows or self.looks)

    @property
    def is_replicates(self) -> bool:
        return self.is_series and not self.any_size

    @property
    def has_control_peak(self) -> bool:
        return not (self.is_flat or self.follows or self.looks)

    @property
    def layers_name(self) -> str:
        """The defined name of the cells that hold its layers' numbers."""
        return f"{self.key}_layers" if self.is_series else f"{self.key}_layer"


Role.REFERENCE = Role(
    "reference", N_("the reference run"), "образцовая хроматограмма", "образцовая", 1, hints=r"reference|образцов"
)
Role.TRIAL = Role("trial", N_("the trial run"), "опробование", "опробование", 2, hints=r"trial|опроб|oprob|пробн|probn")
Role.NOISE = Role(
    "noise",
    N_("the baseline"),
    "нулевой сигнал",
    "нулевой сигнал",
    3,
    is_flat=True,
    hints=r"noise|base.?line|drift|шум|shum|\bнул|дрейф|базов|\bфон\b",
)
Role.SERIES = Role(
    "series",
    N_("the series"),
    "первая серия",
    "ввод № {}",
    hints=r"series|repeatab|сери[ия]|сходим|повторяем|first|перв",
)
Role.REPEAT = Role(
    "repeat",
    N_("the repeat series"),
    "повторная серия",
    "повтор № {}",
    hints=r"\brepeat\b|\bповтор(н\w+)?\b|\bpovtor\b|воспр|стабильн|stabilit|reproduc|через|\bafter\b|"
    r"(day|день) ?[2-9]\b|\b[1-9]\d? ?(h|hours?|ч|час\w*)\b",
)
UNICHROM_ROLES = (Role.REFERENCE, Role.TRIAL, Role.NOISE, Role.SERIES, Role.REPEAT)
FIRST_FREE_LAYER = 4


def roles_text(layers: dict[Role, list[int]]) -> str:
    """The roles' layers as a record stores them: UniChrom's five in order, then `words=numbers`, between semicolons."""

    def numbers(role: Role) -> str:
        return " ".join(map(str, layers.get(role, ())))

    others = (f"{role.words}={numbers(role)}" for role in layers if role not in UNICHROM_ROLES)
    return ";".join((*map(numbers, UNICHROM_ROLES), *others))


def layer_words(text: str, number: int) -> str:
    """What the sheets call a layer, by a record's `roles_text`. Empty for a layer with no role."""
    for place, part in enumerate(text.split(";")):
        words, _equals, numbers = part.rpartition("=")
        if str(number) in numbers.split() and (words or place < len(UNICHROM_ROLES)):
            return (words or UNICHROM_ROLES[place].words).format(numbers.split().index(str(number)) + 1)
    return ""
