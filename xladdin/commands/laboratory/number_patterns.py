"""A lab's pattern for the numbers of its documents, such as `{вид}-{шифр}/{дата}/{0001}`."""

import re

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _

PATTERN_KEY = "number_pattern"
KIND, YEAR = "{вид}", "{год}"
WORDS = (KIND, YEAR, "{дата}", "{шифр}", "{заводской}")
COUNTER = re.compile(r"\{([0-9]{1,12})\}")


def check_pattern(pattern: str) -> None:
    rest = re.sub("|".join(map(re.escape, WORDS)), "", COUNTER.sub("", pattern.casefold(), count=1))
    if not COUNTER.search(pattern) or {"{", "}"} & set(rest):
        message = _(
            "«{pattern}» cannot serve as a pattern for document numbers. It needs one counter, such as {counter}, and "
            "may have {words}."
        )
        raise ArgumentError(message.format(pattern=pattern, counter="{0001}", words=", ".join(WORDS)))
