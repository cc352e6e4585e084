"""The upload files of ФГИС «Аршин», by its schema of 2022-12-21. One error there rejects a whole file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import combinations
from pathlib import Path

from lxml import etree

from pyfuncs.errors import WorkbookError, XlchromError
from pyfuncs.i18n import _
from pyfuncs.typed import NO
from workbooks.vocabulary import MEANS, PERIODIC, PRIMARY, UNSCHEDULED
from xladdin.book import date_of, text_of
from xladdin.book.digests import is_untouched, remember
from xladdin.book.locks import locked
from xladdin.book.saving import already_exists, holds, named_after, write_together
from xladdin.commands.laboratory.profile import read_profile
from xladdin.commands.verdict.issue_log import UPLOAD, note_issue
from xladdin.commands.verdict.results import Results, detectors_of, reduced_scope
from xladdin.file import FileBook
from xladdin.papers.arshin_fields import Fields, one_line
from xladdin.papers.conflicts import Verification, contradictions, shared_recordings
from xladdin.papers.gate import examine
from xladdin.papers.numbering import check_number

MOST_BYTES = 5_000_000
_NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"
_HEAD = f'<?xml version="1.0" encoding="utf-8"?>\n<application xmlns="{_NAMESPACE}">\n'.encode()
_TAIL = b"</application>\n"
_LONGEST = 1024
_ETALONS = {
    "mieta": r"[0-9]{3,6}[.-][0-9]{2}\.\w+\.[0-9]{4,10}",
    "uve": r"[0-9]\.[0-9]\.[^\W\d_]{2,4}\.[0-9]{4}\.[0-9]{4}",
}
"""The numbers of standards: a registered instrument's starts with its type number; a unit's ends with a year."""


def _group(tag: str, *groups: etree._Element, **texts: str) -> etree._Element:
    """An element with these children, and a leaf for each text that is not empty."""
    element = etree.Element(tag)
    element.extend([*groups, *_leaves(**texts)])
    return element


def _leaves(**texts: str) -> Iterator[etree._Element]:
    for tag, text in texts.items():
        if text:
            leaf = etree.Element(tag)
            leaf.text = text
            yield leaf


def _free_text(*parts: tuple[str, str]) -> str:
    text = one_line(". ".join(label + text for label, text in parts if text))
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _outcome(fields: Fields, results: Results) -> etree._Element:
    if results.verdict == "fail":
        return _group("inapplicable", reasons=_free_text(("", results.reasons or results.words)))
    if has_none := text_of(fields.book, "sticker_number").casefold() in (NO, "no", "none"):
        fields.warnings.append(
            _(
                "the sticker's number is «нет», so stickerNum is left out of the file. The schema of ФГИС «Аршин» "
                "requires it, but the portal's manual allows this."
            )
        )
    return _group(
        "applicable",
        stickerNum=""
        if has_none
        else fields.matching("sticker_number", "[0-9]{11}", _("it must be 11 digits, or «нет».")),
        signPass=fields.flag("sign_in_passport"),
        signMi=fields.flag("sign_on_instrument"),
    )


def _filled_slots(fields: Fields, kind: str) -> list[str]:
    count, parts = MEANS[kind]
    names = (f"{kind}_{number}" for number in range(1, count + 1))
    return [name for name in names if any(text_of(fields.book, name + part) for part in ("", *parts))]


def _auxiliary(fields: Fields, name: str) -> etree._Element:
    inventory = "" if text_of(fields.book, f"{name}_serial") else fields.text(f"{name}_inventory", required=False)
    serial = "" if inventory else fields.text(f"{name}_serial")
    return _group("mi", typeNum=fields.text(name, 32), manufactureNum=serial, inventoryNum=inventory)


def _means(fields: Fields) -> etree._Element:
    """The means of verification.

    Any one kind is enough; with none, the first reference material is reported missing.
    """
    standards, etalons, auxiliary = (_filled_slots(fields, kind) for kind in MEANS)
    rule = _("it must be like 19973.06.4Р.01149311, or like 3.2.ВЮМ.0023.2019.")
    numbers = [fields.matching(name, f"(?=.{{1,32}}$)(?:{'|'.join(_ETALONS.values())})", rule) for name in etalons]
    kinds = {
        tag: [leaf for number in numbers if re.fullmatch(form, number) for leaf in _leaves(number=number)]
        for tag, form in _ETALONS.items()
    }
    if not (standards or etalons or auxiliary):
        standards = ["standard_1"]
    kinds["ses"] = [
        _group(
            "se",
            typeNum=fields.text(name),
            manufactureYear=fields.year(f"{name}_year"),
            manufactureNum=fields.text(f"{name}_serial", required=False),
        )
        for name in standards
    ]
    kinds["mis"] = [_auxiliary(fields, name) for name in auxiliary]
    return _group("means", *(_group(tag, *kinds[tag]) for tag in ("uve", "ses", "mieta", "mis") if kinds[tag]))


def _scope(fields: Fields) -> list[etree._Element]:
    scope = reduced_scope(fields.book) and fields.text("scope", _LONGEST)
    return [_group("brief_procedure", characteristics=scope)] if scope else []


def _result(fields: Fields, results: Results) -> etree._Element:
    book, until = fields.book, date_of(fields.book, "valid_until")
    instrument = _group(
        "singleMI",
        mitypeNumber=fields.text("registry_number", 32),
        manufactureNum=fields.text("serial"),
        manufactureYear=fields.year("manufacture_year", required=False),
        modification=fields.text("instrument"),
    )
    if results.verdict == "pass" and not until and date_of(book, "verified_on"):
        fields.fault(
            "interval_months",
            _("this interval gives no date until which the verification holds. Enter it in whole months."),
        )
    return _group(
        "result",
        _group("miInfo", instrument),
        *_leaves(
            signCipher=fields.matching("sign_cipher", "[А-Я]{1,3}", _("it must be one to three Russian capitals.")),
            miOwner=fields.text("owner", 512),
            vrfDate=fields.past_day("verified_on"),
            validDate=until.isoformat() if until and results.verdict == "pass" else "",
            type=fields.choice("verification_kind", {PRIMARY: "1", PERIODIC: "2", UNSCHEDULED: "2"}),
            calibration="false",
        ),
        _outcome(fields, results),
        *_leaves(docTitle=fields.text("used_document"), metrologist=fields.text("verifier")),
        _means(fields),
        _group(
            "conditions",
            temperature=fields.quantity("air_temperature", "°C", -50, 70),
            pressure=fields.quantity("air_pressure", "кПа", 50, 120),
            hymidity=fields.quantity("humidity", "%", 0, 100),  # the schema's spelling
        ),
        *_leaves(structure=_free_text(("Детекторы: ", detectors_of(book)), ("Состав: ", text_of(book, "modules")))),
        *_scope(fields),
        additional_info=_free_text(
            ("Документ № ", text_of(book, "certificate_number")), ("Другие средства поверки: ", text_of(book, "means"))
        ),
    )


def _read(path: Path, profile: Mapping[str, str], warnings: list[str]) -> tuple[etree._Element, Verification]:
    book = FileBook.open(path)
    with book.named_errors():
        clearance, fields = examine(book, path), Fields(book)
        results = clearance.results
        if book.locate("valid_until") is None:
            raise WorkbookError(
                _(
                    "this workbook is not a verification with a certificate. An assessment of readiness, for example, "
                    "is not filed in ФГИС «Аршин»."
                )
            )
        if results.simulated:
            raise WorkbookError(_("its chromatograms are simulated, so it is not filed."))
        if results.verdict != "incomplete":
            check_number(book, path, profile)
    fields.faults += clearance.objections
    if results.verdict == "incomplete":
        fields.faults.append(_("its verification is not complete. Finish it first."))
    result = _result(fields, results)
    warnings += [f"{path}: {text}" for text in (*clearance.warnings, results.faults, *fields.warnings) if text]
    if fields.faults:
        raise WorkbookError("\n".join(f"{path}: {fault}" for fault in fields.faults))
    return result, Verification.of(book, path, results)


def _conflicts(read: dict[Path, tuple[etree._Element, Verification]]) -> Iterator[str]:
    verifications = [one for _result, one in read.values()]
    for one, text in (*contradictions(verifications), *shared_recordings(verifications)):
        yield f"{one.path}: {text}"
    for (first, one), (second, other) in combinations(read.values(), 2):
        if one.day == other.day and one.verdict == other.verdict and one.is_of_one_time_with(other):
            message = _(
                "{path} and {other} verify one instrument on one day. Join them with `xlchrom join`, and upload only "
                "the joined workbook."
            )
            yield message.format(path=one.path, other=other.path)
        if (sticker := first.findtext("applicable/stickerNum")) and sticker == second.findtext("applicable/stickerNum"):
            yield _("{path} and {other} have the same sticker_number. Correct it in one of them.").format(
                path=one.path, other=other.path
            )


def _files(results: Sequence[etree._Element]) -> list[bytes]:
    bodies = [bytearray()]
    for result in results:
        data = etree.tostring(result, encoding="utf-8", pretty_print=True)
        if len(_HEAD) + len(bodies[-1]) + len(data) + len(_TAIL) > MOST_BYTES:
            bodies.append(bytearray())
        bodies[-1] += data
    return [_HEAD + body + _TAIL for body in bodies]


def write_upload(books: Sequence[Path], target: Path, warnings: list[str]) -> list[Path]:
    """Write the upload's files. Any fault in any workbook is reported, and then no file is written."""
    if target.suffix.lower() != ".xml":
        raise WorkbookError(_("The upload's file name must end in .xml."))
    results, faults, profile = {}, [], read_profile()
    for path in books:
        try:
            results[path] = _read(path, profile, warnings)
        except XlchromError as error:
            faults.append(str(error))
    if faults := [*faults, *_conflicts(results)]:
        raise WorkbookError("\n".join([_("Nothing was written. Mend these, and run it again:"), *faults]))
    files = _files([result for result, _verification in results.values()])
    paths = [named_after(target, f"-{n}{target.suffix}") for n in range(1, len(files) + 1)] if files[1:] else [target]
    # An earlier upload is a record, and its leftover parts could be sent twice.
    family = re.compile(rf"{re.escape(target.stem)}(-[0-9]{{1,3}})?{re.escape(target.suffix)}")
    new = dict(zip(paths, files, strict=True))
    for old in (one for one in target.parent.glob("*") if family.fullmatch(one.name)):
        if not (old in new and holds(old, new[old])):
            raise already_exists(old)
    with ExitStack() as locks:
        for path in books:
            locks.enter_context(locked(path))
        of_jobs = list(filter(is_untouched, books))
        write_together(new | dict(_with_upload_noted(books, target)))
    for path in of_jobs:
        remember(path)
    return paths


def _with_upload_noted(books: Sequence[Path], target: Path) -> Iterator[tuple[Path, bytes]]:
    """Each workbook's path and new bytes, with the upload noted in its journal."""
    for path in books:
        if note_issue(book := FileBook.open(path), UPLOAD, target.name):
            yield path, book.as_file(path)
