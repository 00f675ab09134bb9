"""Citation settings, and the files that carry them."""

import io
import json
import os
import subprocess
import zipfile

import frictionless
import pandas as pd
import pytest
import yaml

from compositor.releases import versions
from tests.support import contents

PUBLISHER = 'Club: "Slunce" <#1>, Úpice'
SETTINGS = (
    *("--publisher", PUBLISHER, "--creator", "Wolf, Rudolf", "--creator", "{Observatory, Zürich}"),
    *("--contact", "keeper@example.org", "--licence", "cc-by-nc-4.0", "--doi", "https://doi.org/10.5281/zenodo.12"),
)
ADDRESSES = "--contact", "https://example.org/club", "--licence", "https://example.org/terms"


@pytest.fixture
def tiny(db):
    db.load(*(f"A,2020-01-{day:02},,,3,12" for day in range(1, 21)))
    return db


def exported(db, version="latest"):
    db.ok("export", version, "--out", db.folder / version)
    return db.folder / version


@pytest.mark.parametrize("settings", [(), SETTINGS, ADDRESSES], ids=["none", "all", "addresses"])
def test_the_validators_accept_an_export(tiny, settings):
    tiny.ok("citation", *settings)
    tiny.ok("release")
    folder = exported(tiny)
    report = frictionless.validate(folder / "datapackage.json")
    assert report.valid, report.flatten(["message"])
    package, cff = (
        json.loads((folder / "datapackage.json").read_bytes()),
        yaml.safe_load((folder / "CITATION.cff").read_bytes()),
    )
    assert not any("type" in resource for resource in package["resources"])
    assert {r["profile"] for r in package["resources"] if "schema" in r} == {"tabular-data-resource"}
    assert (cff["version"], cff["type"]) == ("1.0", "dataset")
    assert ("licenses" in package) == ("license" in cff or "license-url" in cff) == bool(settings)
    if cffconvert := os.environ.get("SUNSPOTDB_TEST_CFFCONVERT"):  # It needs an environment of its own.
        subprocess.run([cffconvert, "--validate", "--infile", folder / "CITATION.cff"], check=True)


def test_settings_are_frozen_and_a_doi_serves_one_release(tiny):
    tiny.ok("release")
    first = contents(exported(tiny, "1.0"))
    tiny.ok("citation", *SETTINGS)
    with tiny.database.transaction() as connection:
        assert "next release will carry" in str(versions.release(connection, unattended=True))
    assert tiny.json("release")["version"] == "1.1"
    assert not tiny.json("release")["created"]
    cff = yaml.safe_load((exported(tiny, "1.1") / "CITATION.cff").read_bytes())
    assert cff["authors"] == [{"family-names": "Wolf", "given-names": "Rudolf"}, {"name": "Observatory, Zürich"}]
    assert (cff["doi"], cff["license"], cff["contact"][0]["name"]) == ("10.5281/zenodo.12", "CC-BY-NC-4.0", PUBLISHER)
    assert "belongs to release 1.1" in tiny.refused("citation", "--doi", "10.5281/ZENODO.12")
    assert tiny.json("release", "--publisher", "Another")["version"] == "1.2"
    assert tiny.rows("SELECT publisher, licence, doi FROM releases WHERE is_latest") == [
        ("Another", "CC-BY-NC-4.0", None)
    ]
    assert contents(exported(tiny, "1.0")) == first


def test_a_new_publisher_does_not_bring_withdrawn_numbers_back(tiny):
    tiny.ok("release")
    tiny.ok("withdraw-release", "1.0", "--reason", "wrong")
    assert "next release will carry" in tiny.ok("release", "--publisher", "A club").out
    assert (tiny.json("citation")["publisher"], tiny.one("SELECT count(*) FROM releases")) == ("A club", 1)


def test_a_bad_setting_is_refused_and_empty_text_clears_one(db):
    db.ok("citation", *SETTINGS)
    before = db.json("citation")
    for option, value in (("--doi", "zenodo.12"), ("--licence", "free"), ("--contact", "me"), ("--creator", "A\x07")):
        assert repr(value) in db.refused("citation", "--publisher", "Other", option, value)
    assert db.json("citation", "--licence", "", "--creator", "") == before | {"licence": None, "creators": []}


def test_a_deposit_is_flat_whole_and_never_without_a_licence(tiny):
    out = tiny.folder / "deposit"
    tiny.ok("release")
    assert "CC0" in tiny.refused("deposit", "1.0", "--out", out)
    tiny.ok("deposit", "1.0", "--out", tiny.folder / "plain", "--licence", "other-nc")
    tiny.ok("citation", *SETTINGS)
    tiny.ok("release")
    assert "10.5281/zenodo.12" in tiny.ok("deposit", "1.1", "--out", out).out
    files = contents(out)
    metadata = json.loads(files["zenodo.json"])["metadata"]
    assert {"upload_type", "publication_date", "title", "description", "access_right"} <= metadata.keys()
    assert (metadata["license"], metadata["creators"][0]) == ("cc-by-nc-4.0", {"name": "Wolf, Rudolf"})
    assert "&lt;#1&gt;" in metadata["description"]
    assert not any("/" in name for name in files)
    with zipfile.ZipFile(io.BytesIO(files["composite-sunspot-number-1.1.zip"])) as packed:
        assert {name.removeprefix("1.1/"): packed.read(name) for name in packed.namelist()} == contents(exported(tiny))


def test_the_smoothed_silso_file_counts_the_middle_months_observations(released):
    folder = exported(released)
    monthly, smoothed = (
        pd.read_csv(folder / f"silso/SN_{name}_tot_V1.0.csv", sep=";", header=None) for name in ("m", "ms")
    )
    has_value = smoothed[3] >= 0
    assert has_value.sum() > 12
    assert smoothed[5][has_value].equals(monthly[5][has_value])
