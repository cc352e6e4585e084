"""The upload to ФГИС «Аршин», against its schema."""

import re

import pytest
from lxml import etree

from tests.support.books import SmallJob, changed, typed
from tests.support.jobs import GasJob, xlchrom
from tests.support.needs import shared

PAPERS = {
    "instrument": "Кристалл 5000", "serial": "007", "registry_number": "18482-09", "manufacture_year": 2019,
    "owner": 'ООО "А&Б" <лаб>', "verifier": "Поверитель", "verified_on": "06.05.2026", "sign_cipher": "АБВ",
    "sticker_number": "01234567890", "standard_1": "ГСО 10540-2014", "standard_1_year": 2025,
    "air_temperature": "21,5", "air_pressure": 100, "humidity": 45,
}  # fmt: skip


@pytest.fixture(scope="module")
def passed(tmp_path_factory):
    job = SmallJob(tmp_path_factory.mktemp("arshin"))
    assert job.verify(**PAPERS).code == 0
    return job.book


@pytest.fixture
def edited(passed, tmp_path):
    def edited(name="changed", **settings):
        changed(passed, **settings).save(path := tmp_path / f"{name}.xlsx")
        return path

    return edited


@pytest.fixture
def another(tmp_path, no_pictures):
    def another(seed, **settings):
        job = SmallJob(tmp_path / str(seed), seed)
        assert job.verify(**PAPERS | {"serial": seed} | settings).code in (0, 1)
        return job.book

    return another


def valid(path):
    """Each result's texts by tag."""
    tree = etree.parse(path)
    etree.XMLSchema(file=str(shared("arshin/import-2022-12-21.xsd"))).assertValid(tree)
    return [
        {etree.QName(one).localname: one.text for one in reversed(list(result.iter()))} for result in tree.getroot()
    ]


def test_a_pass_and_a_fail_make_a_valid_file(passed, tmp_path):
    failed = GasJob(tmp_path / "8", 8)
    failed.verify(**PAPERS | {"serial": 8, "limit_rsd_area": 0.1, "sticker_number": "", "verification_kind": "primary"})
    assert xlchrom("arshin", passed, failed.book, "-o", tmp_path / "up.xml").code == 0
    good, bad = valid(tmp_path / "up.xml")
    expected = {
        "mitypeNumber": "18482-09", "manufactureNum": "007", "manufactureYear": "2019", "miOwner": 'ООО "А&Б" <лаб>',
        "vrfDate": "2026-05-06", "validDate": "2027-05-05", "type": "2", "stickerNum": "01234567890",
        "typeNum": "ГСО 10540-2014", "temperature": "21,5 °C", "signMi": "true", "signPass": "false",
    }  # fmt: skip
    assert {tag: good[tag] for tag in expected} == expected
    assert bad["type"] == "1"
    assert "validDate" not in bad
    assert "applicable" not in bad
    assert bad["reasons"].startswith("ОСКО площади")


def test_an_upload_over_the_size_is_split_and_an_earlier_one_is_kept(passed, another, tmp_path, monkeypatch):
    books = [passed, *(another(n, sticker_number=str(n) * 11) for n in (1, 2))]
    xlchrom("arshin", *books[:2], "-o", tmp_path / "two.xml")
    monkeypatch.setattr("xladdin.papers.arshin.MOST_BYTES", most := (tmp_path / "two.xml").stat().st_size)
    parts = xlchrom("arshin", *books, "-o", tmp_path / "up.xml").out.splitlines()
    assert [[one["manufactureNum"] for one in valid(part)] for part in parts] == [["007", "1"], ["2"]]
    assert (tmp_path / "up-1.xml").stat().st_size == most
    assert "already exists" in xlchrom("arshin", passed, "-o", tmp_path / "up.xml").err


def test_every_missing_or_wrong_field_is_named_with_its_cell(passed, edited, tmp_path):
    wrong = {
        "registry_number": "", "sign_cipher": "ABC", "sticker_number": "123", "standard_1_year": 25, "owner": "я" * 513,
        "verified_on": "01.01.2099", "humidity": "", "air_pressure": 750,
    }  # fmt: skip
    done = xlchrom("arshin", passed, edited(**wrong), "-o", tmp_path / "up.xml")
    assert done.code == 2
    assert sorted(re.findall(r"changed\.xlsx: \w+![A-Z]+\d+ \(«.+?», (\w+)\)", done.err)) == sorted(wrong)
    assert not list(tmp_path.glob("*.xml"))


def test_what_is_no_finished_real_verification_is_refused(passed, edited, job, tmp_path):
    job.verify(procedure="stb-1287-readiness")
    xlchrom("demo", passed.with_name("small.toml"), "-o", tmp_path)
    typed(passed, limit_rsd_area=0.1).save(stale := tmp_path / "stale.xlsx")
    refused = {
        edited("open", inspection=""): "not complete",
        job.book: "readiness",
        tmp_path / "demo-small.xlsx": "simulated",
        stale: "xlchrom check",
        edited("twin", sticker_number="9" * 11): "xlchrom join",
        edited("sticker", serial="9"): "same sticker_number",
    }
    done = xlchrom("arshin", passed, *refused, "-o", tmp_path / "up.xml")
    assert done.code == 2
    for book, message in refused.items():
        assert any(str(book) in line and message in line for line in done.err.splitlines()), book.name
    assert not list(tmp_path.glob("*.xml"))


def test_registered_standards_a_reduced_scope_and_no_sticker(edited, tmp_path):
    means = {"etalon_1": "19973.06.4Р.01149311", "etalon_2": "3.2.ВЮМ.0023.2019", "auxiliary_1": "58550-14"}
    book = edited(standard_1="", standard_1_year="", auxiliary_1_inventory="17", scope="только ПИД", **means)
    assert xlchrom("arshin", book, "-o", tmp_path / "a.xml").code == 0
    assert valid(tmp_path / "a.xml")[0]["characteristics"] == "только ПИД"
    kinds = {
        etree.QName(one).localname: "".join(one.itertext()).split()
        for one in etree.parse(tmp_path / "a.xml").find(".//{*}means")
    }
    assert kinds == {"mieta": [means["etalon_1"]], "uve": [means["etalon_2"]], "mis": ["58550-14", "17"]}
    done = xlchrom("arshin", edited("b", sticker_number="нет"), "-o", tmp_path / "b.xml")
    assert "stickerNum is left out" in done.err
    assert b"stickerNum" not in (tmp_path / "b.xml").read_bytes()
