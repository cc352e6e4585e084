"""A rule, and the list that a procedure's rules are declared into."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from workbooks.procedures import Procedure
from workbooks.sheets.checks import Check
from workbooks.sheets.entry import Input
from workbooks.sheets.formulas import Formula, quoted
from workbooks.vocabulary import REASON_PREFIX, RuleKind

ROLES = ("noise", "trial", "series", "repeat")
_FIGURE = re.compile(r"\{(.*?)\}")


@dataclass(frozen=True)
class Rule:
    """`condition` is a formula. `text` says what is wrong, and may hold formulas in braces.

    `voids` are the checks that rest on the rule: their keys between spaces. Other data in one of the `roles` clears a
    doubt's reason. A `late` rule looks at the checks themselves, so none can rest on it.
    """

    id: str
    kind: RuleKind
    condition: str
    text: str
    advice: str
    voids: Formula | str = ""
    roles: Sequence[str] = ROLES
    late: bool = False

    @property
    def plain(self) -> str:
        return _FIGURE.sub("…", self.text)

    @property
    def said(self) -> Formula | str:
        pieces = _FIGURE.split(self.text)
        joined = "&".join(piece if place % 2 else quoted(piece) for place, piece in enumerate(pieces) if piece)
        return Formula(f'IFERROR(IF(rule_{self.id}=0,{quoted(self.plain)},{joined}),"?")') if pieces[1:] else self.text

    @property
    def reason(self) -> Input:
        return Input(f"{REASON_PREFIX}{self.id}", "", each_time=True, roles=self.roles)


class Rules:
    """`facts` are the named figures that conditions use, each with its label."""

    def __init__(self, procedure: Procedure, checks: Sequence[Check]) -> None:
        self.procedure, self.checks = procedure, {check.key: check for check in checks}
        self.rows: list[Rule] = []
        self.facts: dict[str, tuple[str, str]] = {}
        self.every = [check.key for check in checks if check.may_be_void]
        by_trial = getattr(procedure, "detection_limit", "") == "height"
        self.resting_on = {
            "noise": self.among("noise", "drift", "detection_limit"),
            "trial": self.among("signal_to_noise", *["detection_limit"] * by_trial),
            "series": self.among("rsd_", "change_", *["detection_limit"] * (not by_trial)),
            "repeat": self.among("repeat_rsd_", "change_"),
        }
        self.measured = [key for key in self.every if any(key in keys for keys in self.resting_on.values())]

    def among(self, *starts: str) -> list[str]:
        return [key for key in self.every if key.startswith(starts)]

    @property
    def reasons(self) -> list[Input]:
        return [rule.reason for rule in self.rows if rule.kind is RuleKind.DOUBT]

    def fact(self, name: str, label: str, formula: str) -> str:
        self.facts[name] = label, formula
        return name

    def fault(self, key: str, condition: str, text: str, advice: str, voids: Sequence[str] = ()) -> None:
        """The data cannot support the figure."""
        self.rows.append(Rule(key, RuleKind.FAULT, condition, text, advice, f" {' '.join(voids)} "))

    def doubt(
        self, key: str, condition: str, text: str, advice: str, voids: Sequence[str] = (), roles: Sequence[str] = ROLES
    ) -> None:
        """Probably a slip, but it may be right."""
        self.rows.append(Rule(key, RuleKind.DOUBT, condition, text, advice, f" {' '.join(voids)} ", roles))

    def remark(self, key: str, condition: str, text: str, advice: str) -> None:
        """The signer should know."""
        self.rows.append(Rule(key, RuleKind.REMARK, condition, text, advice))

    def by_check(
        self,
        kind: RuleKind,
        key: str,
        conditions: Mapping[str, str],
        text: str,
        advice: str,
        roles: Sequence[str] = ROLES,
    ) -> None:
        """One rule with a condition for each check, which voids only those checks where it holds."""
        cells = {
            check: self.fact(f"{key}_{check}", f"{key}: {self.checks[check].title}", f'IF({condition}," {check} ","")')
            for check, condition in conditions.items()
        }
        if cells:
            voids = self.fact(f"{key}_checks", f"{key}: все такие строки", "&".join(cells.values()))
            self.rows.append(Rule(key, kind, f'{voids}<>""', text, advice, Formula(voids), roles))
