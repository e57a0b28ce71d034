"""The manual's commands run, its links lead somewhere, and its validation page is current."""

import re
import shlex
import shutil

import pytest

from tests import validation
from tests.support.outside import ROOT, needs_reference
from tests.support.sheets import write
from tests.support.studies import BOARD
from tests.test_cli import run
from tests.test_saved_forms import LIVES

PAGES = [*sorted(ROOT.glob("README*.md")), *sorted((ROOT / "docs").glob("*.md"))]
# What the manual takes the reader to have already.
WORKBOOKS = {
    "my-fmea.xlsx": "fmea-en",
    "mon-amdec.xlsx": "fmea-fr",
    "analysis.xlsx": "functional-en",
    "study.xlsx": "study-en",
    "book.xlsx": "tree-en",
}


def pages_with(pattern):
    found = ((page, re.findall(pattern, page.read_text("utf-8"), re.M | re.S)) for page in PAGES)
    return [pytest.param(matches, id=page.name) for page, matches in found if matches]


@pytest.mark.parametrize("sessions", pages_with(r"^```console\n(.*?)^```"))
def test_a_walk_through_prints_what_it_shows(tmp_path, monkeypatch, sessions):
    monkeypatch.chdir(tmp_path)
    for step in "".join(sessions).split("$ xlrel ")[1:]:
        command, *shown = step.splitlines()
        result = run(*shlex.split(command))
        printed = re.sub("[\u202f\u00a0]", " ", result.stdout)
        assert (result.exit_code, [line for line in shown if line not in printed]) == (0, [])


def provide(word):
    if word in WORKBOOKS:
        shutil.copyfile(ROOT / "workbooks" / f"{WORKBOOKS[word]}.xlsx", word)
    elif word == "bom.xlsx":
        write(word, {"S": "\nReference|Value|Footprint\nR1|1k|R_0603\n"})
    elif word == "tree.xml":
        run("export", ROOT / "workbooks" / "tree-en.xlsx", word)
    elif word.endswith(".csv"):
        with open(word, "w", encoding="utf-8") as stream:  # noqa: PTH123
            stream.write(LIVES if word == "lives.csv" else BOARD)


@pytest.mark.parametrize(
    "commands", pages_with(r"(?:`|^)xlrel ((?:compute|new|export) [^`\n]*\.(?:xls|csv|xml)[^`\n]*)")
)
def test_each_command_in_the_text_runs(tmp_path_factory, monkeypatch, commands):
    for command in (each for each in commands if "FILE" not in each):
        monkeypatch.chdir(tmp_path_factory.mktemp("command"))
        words = shlex.split(command)
        for word in words[3:] if words[0] == "new" else words[1:2]:
            provide(word)
        assert run(*words).exit_code == 0, command


def test_the_readmes_example_gives_its_figure(tmp_path):
    for name in ("README.md", "README.fr.md"):
        text = (ROOT / name).read_text("utf-8")
        (example,) = re.findall(r"bin/xlrel compute (\S+)", text)
        printed = run("compute", ROOT / example, "--strict", "-o", tmp_path / "out.xlsx")
        assert printed.exit_code == 0 and re.search(r"\d+ FIT", printed.stdout)[0] in text


def test_every_link_leads_to_a_page_and_a_heading():
    broken = []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            text = target.read_text("utf-8", "replace") if target.is_file() else None
            headings = re.findall(r"^#+ (.*)", (text or "").lower(), re.M)
            anchors = {re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings}
            if text is None or (anchor and anchor not in anchors):
                broken.append((page.name, name, anchor))
    assert broken == []


@needs_reference
def test_the_validation_page_is_current_and_within_tolerance():
    def split(text):
        last_cell = r"(?m)\| ([-\d.e+]+) \|$"
        return re.sub(last_cell, "", text), [float(x) for x in re.findall(last_cell, text)]

    text, wrong = validation.page()
    (words, numbers), (kept_words, kept) = split(text), split(validation.PAGE.read_text("utf-8"))
    assert wrong == [] and words == kept_words, "python -m tests.validation"
    assert kept == pytest.approx(numbers, rel=1e-5, abs=0)
