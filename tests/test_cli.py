import errno
import json
import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from typer.testing import CliRunner

import xlrel
from tests.support.books import build, edit, parts, repack
from xlrel.cli import app

GOOD = {"S": {"A1": "=ARRHENIUS_AF(0.5,40,125)"}}
WARNED = {"S": {"A1": "=GCD(4,6)"}}
FAILED = {"S": {"A1": "=CHI2_MTBF_LOW(3000,8,90)", "A2": "=1+1"}}


def run(*arguments):
    return CliRunner().invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )


@pytest.mark.parametrize(
    ("sheets", "status", "strict"), [(GOOD, 0, 0), (WARNED, 0, 1), (FAILED, 1, 1)]
)
def test_exit_status_and_default_output(tmp_path, sheets, status, strict):
    source = build(tmp_path / "étude 1.xlsx", sheets)
    before = source.read_bytes()
    assert run("compute", source).exit_code == status
    assert run("compute", source, "--strict").exit_code == strict
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "étude 1.computed.xlsx",
        "étude 1.xlsx",
    ]
    assert source.read_bytes() == before


def test_the_input_is_overwritten_only_when_named(tmp_path):
    source = build(tmp_path / "a.xlsx", GOOD)
    assert run("compute", source, "-o", source).exit_code == 0
    assert openpyxl.load_workbook(source, data_only=True)["S"]["A1"].value == pytest.approx(52.2292)
    other = build(tmp_path / "a.computed.xlsx", FAILED)
    before = other.read_bytes()
    assert run("compute", source, other).exit_code == 2
    assert run("compute", other, "--json", other).exit_code == 2
    assert other.read_bytes() == before


def test_json_has_one_object_for_each_input_and_nothing_else(tmp_path):
    sources = [
        build(tmp_path / "a.xlsx", FAILED),
        tmp_path / "missing.xlsx",
        build(tmp_path / "b.xlsx", GOOD),
    ]
    result = run("compute", *sources, "-o", tmp_path / "out", "--json", "-")
    failed, missing, good = map(json.loads, result.stdout.splitlines())
    assert result.exit_code == 2
    assert failed == {
        "format": 1,
        "input": str(sources[0]),
        "output": str(tmp_path / "out" / "a.computed.xlsx"),
        "formulas": {"total": 2, "computed": 1, "kept": 0, "failed": 1},
        "findings": [
            {
                "level": "error",
                "code": "out_of_range",
                "sheet": "S",
                "cell": "A1",
                "message": failed["findings"][0]["message"],
            }
        ],
        "analyses": [],
    }
    assert (missing["output"], missing["findings"][0]["code"]) == (None, "missing_file")
    assert (good["findings"], (tmp_path / "out" / "b.computed.xlsx").exists()) == ([], True)


def test_json_to_a_file_and_a_summary_in_french(tmp_path):
    result = run(
        "compute", build(tmp_path / "a.xlsx", FAILED), "--json", tmp_path / "a.json", "--lang", "fr"
    )
    assert "erreur  S!A1" in result.stdout
    assert json.loads((tmp_path / "a.json").read_text())["formulas"]["failed"] == 1


def oversized(path):
    """A small file that says that it unpacks to 2 GiB."""
    content = bytearray(path.read_bytes())
    entry = content.rfind(b"PK\x01\x02")
    content[entry + 24 : entry + 28] = (2 << 30).to_bytes(4, "little")
    path.write_bytes(content)


def zip_encrypted(path):
    content = bytearray(path.read_bytes())
    content[content.rfind(b"PK\x01\x02") + 8] |= 1
    path.write_bytes(content)


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
SHEET = "xl/worksheets/sheet1.xml"
SPOILERS = {
    "empty": (lambda p: p.write_bytes(b""), "is empty"),
    "truncated": (lambda p: p.write_bytes(p.read_bytes()[:2000]), "cut short"),
    "corrupted": (
        lambda p: p.write_bytes(p.read_bytes()[:100] + bytes(50) + p.read_bytes()[150:]),
        "damaged",
    ),
    "password": (lambda p: p.write_bytes(OLE + "EncryptedPackage".encode("utf-16-le")), "password"),
    "zip password": (zip_encrypted, "password"),
    "xls": (lambda p: p.write_bytes(OLE), ".xls"),
    "csv": (lambda p: p.write_text("a;b\n1;2\n"), "CSV"),
    "pdf": (lambda p: p.write_bytes(b"%PDF-1.7"), "PDF"),
    "ods": (
        lambda p: repack(p, {"mimetype": b"application/vnd.oasis.opendocument.spreadsheet"}),
        "OpenDocument",
    ),
    "zip": (lambda p: repack(p, {"a.txt": b"a"}), "zip archive"),
    "xlsm": (
        lambda p: edit(
            p,
            "[Content_Types].xml",
            b"openxmlformats-officedocument.spreadsheetml.sheet.main",
            b"ms-excel.sheet.macroEnabled.main",
        ),
        "extension .xlsm",
    ),
    "missing sheet": (
        lambda p: repack(p, {n: c for n, c in parts(p).items() if n != SHEET}),
        "is missing",
    ),
    "malformed sheet": (lambda p: edit(p, SHEET, b"</sheetData>", b""), "well-formed"),
    "bad address": (lambda p: edit(p, SHEET, b'<c r="A1"', b'<c r="ZZZZ1"'), "out of bounds"),
    "entities": (
        lambda p: edit(p, SHEET, b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'),
        "entities",
    ),
    "over 1 GiB": (oversized, "1 GiB"),
    "too many cells": (
        lambda p: edit(p, SHEET, b"</row>", b"<c/>" * 5_000_001 + b"</row>"),
        "5 million cells",
    ),
    "a huge array": (
        lambda p: edit(p, SHEET, b"<f>", b'<f t="array" ref="A1:XFD1048576">'),
        "5 million cells",
    ),
}


@pytest.mark.parametrize("kind", SPOILERS)
def test_a_bad_file_gets_one_sentence_and_nothing_is_written(tmp_path, kind):
    spoil, words = SPOILERS[kind]
    source, output = build(tmp_path / "in.xlsx", GOOD), tmp_path / "out.xlsx"
    spoil(source)
    output.write_bytes(b"earlier")
    result = run("compute", source, "-o", output)
    (line,) = result.stderr.splitlines()
    assert (result.exit_code, result.stdout, output.read_bytes()) == (2, "", b"earlier")
    assert line.startswith("in.xlsx ") and words in line and ". " not in line


@pytest.mark.parametrize(
    "output", ["nowhere/out.xlsx", "in.xlsx/out.xlsx", "out.csv", "out.xlsm", "x" * 300 + ".xlsx"]
)
def test_an_output_that_cannot_be_written(tmp_path, output):
    result = run("compute", build(tmp_path / "in.xlsx", GOOD), "-o", tmp_path / output)
    assert (result.exit_code, len(result.stderr.splitlines())) == (2, 1)
    assert [path.name for path in tmp_path.iterdir()] == ["in.xlsx"]


@pytest.mark.parametrize(
    ("step", "number", "words"),
    [("fsync", errno.ENOSPC, "disk is full"), ("replace", errno.EACCES, "open in Excel")],
)
def test_a_write_that_fails_midway_leaves_the_old_file(tmp_path, monkeypatch, step, number, words):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    source, output = build(tmp_path / "in.xlsx", GOOD), tmp_path / "out.xlsx"
    output.write_bytes(b"earlier")
    monkeypatch.setattr(os, step, fail)
    result = run("compute", source, "-o", output)
    assert (result.exit_code, words in result.stderr, output.read_bytes()) == (2, True, b"earlier")
    assert len(list(tmp_path.iterdir())) == 2


def test_functions_are_listed_and_described():
    assert "CHI2_MTBF_LOW" in run("functions").stdout
    assert "FIDES_LAMBDA(part, profile, [package]" in run("functions", "fides_lambda").stdout
    unknown = run("functions", "FIDES_LAMDA")
    assert (unknown.exit_code, "Did you mean FIDES_LAMBDA" in unknown.stderr) == (2, True)


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, check=True, env=os.environ | environment
    )


def test_the_version_loads_nothing_heavy():
    process = python("-X", "importtime", "-m", "xlrel", "--version")
    loaded = {line.rpartition("|")[2].strip() for line in process.stderr.decode().splitlines()}
    assert process.stdout.decode().strip() == f"xlrel {xlrel.__version__}"
    assert not loaded & {"numpy", "scipy", "pandas", "openpyxl", "lxml", "cellrune", "rich"}


def test_the_usual_command_skips_the_parser_and_does_the_same(tmp_path):
    source = build(tmp_path / "in.xlsx", GOOD)
    process = python(
        "-X", "importtime", "-m", "xlrel", "compute", source, "-o", tmp_path / "a.xlsx"
    )
    written = (tmp_path / "a.xlsx").read_bytes()
    assert process.stdout.decode() == run("compute", source, "-o", tmp_path / "a.xlsx").stdout
    assert b"typer" not in process.stderr and (tmp_path / "a.xlsx").read_bytes() == written


def test_a_terminal_without_greek_letters():
    assert b"FIDES_PI_PM" in python("-m", "xlrel", "functions", PYTHONIOENCODING="cp1252").stdout


def test_python_takes_and_gives_an_openpyxl_workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = "=2*ARRHENIUS_AF(0.5,40,125)"
    result = xlrel.compute(workbook)
    assert result.workbook().active["A1"].value == pytest.approx(2 * 52.2292)
    assert result.workbook(formulas=True).active["A1"].value == workbook.active["A1"].value
    assert list(tmp_path.iterdir()) == []
    assert zipfile.is_zipfile(xlrel.compute(workbook, "out.xlsx").output)
    with pytest.raises(xlrel.Refusal, match="does not exist"):
        xlrel.compute("absent.xlsx")
