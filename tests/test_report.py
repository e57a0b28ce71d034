"""The report, as Chromium shows it."""

import hashlib
import json
import re

import pytest
from lxml import html

import xlrel
from tests.support.outside import ROOT, browse, needs_browser
from tests.support.studies import Table, load, timer
from tests.test_cli import run

HOSTILE = (
    "</title></text></svg><script>window.hit=1</script><img src=x "
    "onerror='window.hit=1'>\"{{7*7}}$\\x$"
)
# The report forbids every script. A copy without that rule shows that it holds none anyway.
PROBE = """<script>addEventListener("load", () => document.body.dataset.seen = JSON.stringify({
  hit: window.hit ?? 0, spill: document.body.scrollWidth - document.body.clientWidth,
  drawings: [...document.querySelectorAll("svg")].map(svg => svg.getBoundingClientRect().height),
}))</script>"""


def report(source, tmp_path, *options, status=0):
    assert run("report", source, "-o", tmp_path / "r.html", *options).exit_code == status
    return tmp_path / "r.html"


def shown(path):
    text, rules = re.subn(
        r"<meta http-equiv=.*?default-src 'none'.*?>", PROBE, path.read_text("utf-8")
    )
    assert rules == 1
    path.with_name("probed.html").write_text(text, "utf-8")
    page = html.fromstring(browse(path.with_name("probed.html"), "--dump-dom"))
    seen = json.loads(page.body.get("data-seen"))
    assert (seen["hit"], seen["spill"]) == (0, 0) and min(seen["drawings"], default=99) > 30
    assert len(page.xpath("//script")) == 1 and not page.xpath("//img|//iframe|//link|//*[@src]")
    assert all(link.startswith("#") for link in page.xpath("//@href"))
    return page


@needs_browser
@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", ["Timer board", "168 FIT", "By assembly", "By family", "objectives below are met"]),
        ("fr", ["Carte de temporisation", "168 FIT", "Sensibilité", "0,9854", "sont atteints"]),
    ],
)
def test_the_assessment_of_the_timer_board(tmp_path, lang, words):
    source = ROOT / "workbooks" / f"timer-{lang}.xlsx"
    path = report(source, tmp_path)
    page = shown(path)
    stamps = [hashlib.sha256(source.read_bytes()).hexdigest(), f"xlrel {xlrel.__version__}"]
    assert [word for word in (*words, *stamps) if word not in page.text_content()] == []
    assert (page.get("lang"), len(page.xpath("//h2"))) == (lang, 8)
    assert len(page.xpath("//svg[@class='drawing']/rect")) == 5
    browse(path, f"--print-to-pdf={tmp_path / 'r.pdf'}")
    assert 8 < len(re.findall(rb"/Type /Page\b", (tmp_path / "r.pdf").read_bytes())) < 25


def spoil(workbook, names):
    """Free text, and each of the names wherever it stands, gets the hostile text."""
    pattern = re.compile("|".join(rf"\b{re.escape(name)}\b" for name in names))
    for sheet in workbook:
        for cell in (c for row in sheet.iter_rows(min_row=4) for c in row if c.data_type == "s"):
            cell.value = pattern.sub(lambda match: match[0] + HOSTILE, cell.value)


@needs_browser
@pytest.mark.parametrize(
    ("template", "names"),
    [
        (
            "timer",
            [
                "Timer board",
                "Supply",
                "Varistor",
                "Running",
                "Framatech",
                "short circuit",
                "contacts",
                "Indoors",
            ],
        ),
        ("tree", ["PSH1", "SDV1"]),
        ("markov", ["A2"]),
        ("fmea", ["the", "of"]),
    ],
)
def test_hostile_text_stays_text(tmp_path, template, names):
    workbook, source = load(ROOT / "workbooks" / f"{template}-en.xlsx"), tmp_path / "<b>&amp;.xlsx"
    spoil(workbook, names)
    workbook.save(source)
    assert run("report", source).exit_code in (0, 1)
    page = shown(source.with_suffix(".html"))
    assert HOSTILE in page.text_content() and source.name in page.text_content()
    assert len(page.xpath("//svg[@class='drawing']")) >= (template != "fmea")


@needs_browser
def test_hostile_text_in_every_cell_of_a_parts_list(tmp_path):
    def fill(workbook):
        table = Table(workbook["Parts"], "Designators")
        for row, heading in enumerate(table.columns):
            table[row % 20, heading] = HOSTILE
        workbook["Parts"].title = "<img src=x onerror=hit=1>"

    page = shown(report(timer(tmp_path, change=fill), tmp_path, status=1))
    assert "could not be computed" in page.text_content()


def test_a_missed_objective_is_stated_and_the_file_is_repeatable(tmp_path):
    def ambitious(workbook):
        workbook["Study"]["B8"] = 1e8

    source = timer(tmp_path, change=ambitious)
    first = report(source, tmp_path).read_bytes()
    assert b"At least one objective is missed." in first
    assert report(source, tmp_path).read_bytes() == first
    assert run("report", source, "-o", source).exit_code == 2
