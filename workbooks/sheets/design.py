"""What a kind of procedure adds to the sheets that all kinds share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from workbooks.sheets.checks import Findings
from workbooks.sheets.entry import Input, Sections
from workbooks.sheets.page import Page
from workbooks.sheets.rules.model import Rules

Writer = Callable[[Page], None]


@dataclass(frozen=True)
class OwnSheet:
    """A sheet that only this kind has. `inputs` are those that it holds."""

    title: str
    widths: Sequence[float]
    write: Writer
    inputs: Sequence[Input] = ()
    hidden: bool = False


@dataclass(frozen=True)
class Design:
    """`facts` must have `used_substance`, `used_document` and `used_noise_type`.

    `results` end Сходимость, and `change` the next sheet. `rules` declares the kind's own rules.
    """

    inputs: Sections
    trial: Writer
    results: Writer
    change: Writer
    findings: Findings
    rules: Callable[[Rules], None]
    facts: Mapping[str, str]
    before_trial: Sequence[OwnSheet] = field(default_factory=list)
    after_protocol: Sequence[OwnSheet] = field(default_factory=list)
