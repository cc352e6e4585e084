"""A rule, and what it finds."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial

from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence

EVERY, MEASURED = "every check", "every measured check"
"""What a rule may void, beside single checks and all that rest on a role or an input."""

REASON_PREFIX = "reason_"
REASON_ACTION = "reason"
"""The journal's line for a reason. Its detail `finding` is the fingerprint of the finding that it answers."""
_NOTHING = ("да", "нет", "нету", "нд", "бн", "нетданных", "отсутствует", "yes", "no", "none", "na", "true", "false")


def alone(check: str) -> str:
    """The key that voids just this check.

    The check's plain key would also void all that rests on a role of the same name, as with `noise`.
    """
    return f"only {check}"


def is_a_reason(text: str) -> bool:
    """Whether a text is a real reason, and not a dash, dots, one character, «да», «нет» or «н/д»."""
    letters = re.sub(r"[\W_]", "", text.casefold())
    return len(letters) > 1 and letters not in _NOTHING


class RuleKind(Enum):
    FAULT = "fault"
    """The data cannot support the figure."""
    DOUBT = "doubt"
    """The data look like a mistake. The verdict is blocked until the verifier gives a reason."""
    REMARK = "remark"
    """Whoever signs the protocol should know this, but it blocks nothing."""

    @property
    def words(self) -> str:
        return {"fault": "ошибка", "doubt": "сомнение", "remark": "примечание"}[self.value]


@dataclass(frozen=True)
class Found:
    """What a rule's test returns when the rule applies.

    `details` fill the rule's text, and `voids` replace the rule's own. `notes` are shown beside runs, by layer. `cell`
    is the defined name of the cell to correct. The verifier's reason stays valid while `subject` is unchanged; by
    default that is the details.
    """

    details: Mapping[str, str] = field(default_factory=dict)
    voids: Collection[str] | None = None
    notes: Mapping[int, str] = field(default_factory=dict)
    cell: str = ""
    subject: object = None


Outcome = Found | bool | None


@dataclass(frozen=True)
class Finding:
    """A rule that applies. `fingerprint` tells this finding from another of the same rule."""

    id: str
    kind: RuleKind
    text: str
    advice: str
    voids: Collection[str] = ()
    notes: Mapping[int, str] = field(default_factory=dict)
    cell: str = ""
    fingerprint: str = ""
    reason: str = ""
    is_printed: bool = True

    @property
    def is_blocking(self) -> bool:
        return self.kind is not RuleKind.REMARK and not self.reason


@dataclass(frozen=True)
class Rule:
    """A rule about a verification's data. `text` says what is wrong, and `advice` what to do.

    `voids` are the keys of the checks, roles and inputs that cannot be judged while it applies. `about` are the keys of
    the roles whose recordings the verifier's reason refers to; with none it refers to all. A remark about the program,
    and not the instrument, is shown to the verifier but not printed.
    """

    id: str
    kind: RuleKind
    text: str
    advice: str
    test: Callable[..., Outcome]
    voids: Sequence[str] = ()
    about: Sequence[str] = ()
    is_printed: bool = True

    def given(self, *arguments: object) -> "Rule":
        """This rule with the first arguments of its test filled in. The evidence is always the last."""
        return replace(self, test=partial(self.test, *arguments))

    def of(self, role: Role) -> "Rule":
        """This rule for one series.

        Its test takes the role first, and `{role}` in its keys stands for the role's key.
        """

        def own(texts: Iterable[str]) -> list[str]:
            return [text.replace("{role}", role.key) for text in texts]

        text = self.text.replace("{series}", role.heading)
        return replace(self.given(role), id=own([self.id])[0], text=text, voids=own(self.voids), about=own(self.about))

    @property
    def plain_text(self) -> str:
        return re.sub(r"\{\w+\}", "…", self.text)

    def apply(self, evidence: Evidence) -> Finding | None:
        if not (outcome := self.test(evidence)):
            return None
        found = outcome if isinstance(outcome, Found) else Found()
        voids = self.voids if found.voids is None else found.voids
        finding = Finding(self.id, self.kind, self.text.format(**found.details), self.advice, voids, found.notes)
        if self.kind is not RuleKind.DOUBT:
            return replace(finding, cell=found.cell, is_printed=self.is_printed)
        subject = sorted(found.details.items()) if found.subject is None else found.subject
        fingerprint = hashlib.sha256(repr((subject, evidence.signals(self.about))).encode()).hexdigest()[:12]
        return replace(finding, cell=found.cell, fingerprint=fingerprint, reason=self._reason(evidence, fingerprint))

    def _reason(self, evidence: Evidence, fingerprint: str) -> str:
        """The verifier's reason for this doubt. It is empty if the journal shows that it answered another finding."""
        text = evidence.text(REASON_PREFIX + self.id)
        noted = (one.details for one in reversed(evidence.record.journal) if one.action == REASON_ACTION)
        last = next((details for details in noted if details.get("name") == self.id), {})
        has_lapsed = last.get("value") == text and last.get("finding", fingerprint) != fingerprint
        return text if is_a_reason(text) and not has_lapsed else ""


Declaring = Callable[[Callable[..., Outcome]], Rule]


def fault(key: str, text: str, advice: str, voids: Sequence[str] = ()) -> Declaring:
    return lambda test: Rule(key, RuleKind.FAULT, text, advice, test, voids)


def doubt(key: str, text: str, advice: str, voids: Sequence[str] = (), about: Sequence[str] = ()) -> Declaring:
    return lambda test: Rule(key, RuleKind.DOUBT, text, advice, test, voids, about)


def remark(key: str, text: str, advice: str, is_printed: bool = True) -> Declaring:
    return lambda test: Rule(key, RuleKind.REMARK, text, advice, test, is_printed=is_printed)


def findings_of(rules: Iterable[Rule], evidence: Evidence) -> list[Finding]:
    """Faults, then doubts, then remarks."""
    found = filter(None, (rule.apply(evidence) for rule in rules))
    return sorted(found, key=lambda one: list(RuleKind).index(one.kind))


def void_checks(findings: Iterable[Finding], evidence: Evidence) -> list[str]:
    """The checks that cannot be judged, because a blocking finding concerns them or something that they rest on."""
    voided = {key for one in findings if one.is_blocking for key in one.voids}
    if MEASURED in voided:
        voided |= {role.key for role in evidence.layers}
    return [key for key, check in evidence.checks.items() if voided & {EVERY, key, alone(key), *check.rests_on}]
