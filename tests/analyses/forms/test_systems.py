"""System models from sheet to results. Expected values are those of methods.md, or closed forms."""

import math

import pytest
from pytest import approx

import xlrel
from tests.support.books import Computed, computed
from tests.support.sheets import flagged, run
from tests.support.studies import analysis, new
from tests.test_cli import run as command

DIAGRAM = (
    "\nMission time|43800\nBlock|Type|Members|Needed|Installed|Rate (FIT)|Switch|Duty|Taken from\n"
)
TREE = "\nMission time|43800\nName|Gate|Inputs|Probability|Rate (FIT)|k\n"
GRAPH = "\nFailed states|lost\nMission time|43800\nFrom|To|Rate (FIT)|Probability\n"
NET = (
    "\nFailure condition|{}\nMission time|43800\nName|Tokens|Inputs|Outputs|Rate "
    "(FIT)|Probability|Delay|Time|Condition\n"
)


def only(result):
    (found,) = result.analyses
    assert found["computed"], result.findings
    return found


@pytest.mark.parametrize(("switch", "expected"), [(1, 0.998163), (0.8, 0.989960)])
def test_the_four_kinds_of_model_agree(tmp_path, switch, expected):
    stuck = round(1 - switch, 3)
    models = {
        "diagram": DIAGRAM + f"A|hot||1|2|1000|{switch}\n",
        "tree": TREE
        + f"Top|AND|A1; Spare\nSpare|OU|a2, s\nA1||||1000\nA2||||1e-6/h\nS|||{stuck}\n",
        "graph": GRAPH + f"both|first|1000\n|second|1000|{switch}\n|Lost|1000|{stuck}\n"
        "first|lost|1000\nsecond|LOST|1000\n",
        "net": NET.format("A1 = 0 and (not A2 or Stuck)")
        + f"A1|1\nA2|1\nCall|0\nStuck|0\nf1||A1|Call|1000\nf2||A2||1000\n"
        f"ok||Call|||{switch}\nko||Call|Stuck||{stuck}\n",
    }
    found = {each["sheet"]: each for each in run(tmp_path, models).analyses}
    values = [
        1 - found["tree"]["probability"],
        *(found[name]["reliability"] for name in ("diagram", "graph", "net")),
    ]
    assert values == approx([expected] * 4, abs=5e-7)
    simulated = only(run(tmp_path, "\nHistories|200000\nConfidence|0.999" + models["net"]))
    assert simulated["reliability_lower"] < expected < simulated["reliability_upper"]


def test_the_formulas_of_redundancy(tmp_path):
    rows = {
        "HOT_REDUNDANCY(1,2,1000,43800,0.8)": 0.989960,
        "COLD_REDUNDANCY(1,2,1000,43800)": 0.998977,
        "COLD_REDUNDANCY(2,4,10000,43800,,0.5)": 0.983709,
        "COLD_REDUNDANCY(1,2,10000,100000,0)": 2 / math.e,
        "HOT_REDUNDANCY(2,2,0,10)": 1,
        "HOT_REDUNDANCY(3,2,1,1)": "#NUM!",
    }
    book = computed(tmp_path, {f"A{n}": f"={call}" for n, call in enumerate(rows, 1)})
    assert [value for (value,) in book["A1:A6"]] == approx(list(rows.values()), abs=5e-7)


def test_the_templates(tmp_path):
    found = {
        name: xlrel.compute(new(tmp_path, name)).analyses
        for name in ("diagram", "tree", "markov", "petri")
    }
    assert (found["diagram"][0]["reliability"], found["diagram"][0]["objective_met"]) == (
        approx(0.970117, abs=5e-7),
        True,
    )
    assert (found["tree"][0]["probability"], found["tree"][0]["minimal_cut_sets"]) == (
        approx(0.0016209, abs=5e-8),
        9,
    )
    assert [found[name][0]["reliability"] for name in ("markov", "petri")] == approx(
        [0.989960] * 2, abs=5e-7
    )
    # (3λ + μ) / 2λ², for two units and one repairer.
    assert (found["markov"][1]["mttf"], found["markov"][1]["mdt"]) == approx((0.0503 / 2e-8, 20))


def test_a_block_shared_with_a_cold_spare_is_simulated(tmp_path):
    result = run(
        tmp_path,
        DIAGRAM
        + (
            "Top|cold|One; Two\nOne|series|A; Bus\nTwo|series|B; "
            "Bus\nA|||||10000\nB|||||10000\nBus|||||2000\n"
        ),
    )
    exact = math.exp(-0.438) * (1 + 10 * -math.expm1(-0.0438)) * math.exp(-0.0876)
    assert (only(result)["reliability"], flagged(result, "simulated")) == (
        approx(exact, abs=0.012),
        ["A3"],
    )


def test_rates_and_laws_come_from_the_rest_of_the_workbook(tmp_path):
    sheets = {
        "Parts": (
            "\nAssembly|Designator|Value|Failure rate (FIT)|Origin\nSupply|U1, "
            "U2|x|100|maker\nRadio|U3|y|50|maker\n"
        ),
        "FMECA": (
            "\nItem|Failure mode|Severity class|Alpha|Failure rate (FIT)|Time "
            "(h)\nValve|stuck|2|0.25|400|1000\nValve|leak|4|0.75\n"
        ),
        "Wear": "\nConstant rate|0\nShape of the wear|2\nScale of the wear|438000\n",
        "S": DIAGRAM
        + (
            "Top|series|a; b; c; d\na||||||||supply\nb||||||||Valve : "
            "stuck\nc||||||||Wear\nd||||||||U1\n"
        ),
    }
    found = analysis(run(tmp_path, sheets), "block_diagram")
    assert (found["reliability"], found["single_points"]) == (
        approx(math.exp(-400e-9 * 43_800 - 0.01)),
        4,
    )
    sheets["S"] = sheets["S"].replace("supply", "suply")
    assert "Did you mean Supply?" in run(tmp_path, sheets).findings[0].message


FAULTS = [
    (DIAGRAM + "Top|series|A\nA|series|B\nB|series|A\n", "faulty_model", "A5", "A > B > A"),
    (DIAGRAM + "Top|series|A; Bsu\nA|||||1\nBus|||||1\n", "unknown_word", "C3", "Did you mean Bus"),
    (DIAGRAM + "Top|series|A\nA|||||1\nB|||||1\n", "faulty_model", "A5", "nothing uses it"),
    (DIAGRAM + "A|hot||3|2|1\n", "faulty_model", "A3", "more members"),
    (DIAGRAM + "A|hot||1|9000|1\n", "model_too_large", "A3", "5 000 blocks"),
    (TREE + "Top|at least|A; B\nA|||0.1\nB|||0.1\n", "missing_input", "F3", "is blank"),
    (TREE + "Top|OR|A\nA|||0.1\nA|||0.2\n", "faulty_model", "A5", "already has a row"),
    (GRAPH + "up|lost|5\nspare|up|5\n", "state_unreachable", "A5", "spare"),
    (GRAPH + "up|a|5\na|b||1\nb|a||1\nup|lost|1\n", "faulty_model", "B4", "without end"),
    (GRAPH + "up|a|5\na|lost||0.7\n", "faulty_model", "B4", "add up to 1"),
    (GRAPH + "up|lost|0.00001\n", "unusual_input", "C3", "read in FIT"),
    (NET.format("A") + "A|1\nt||A|A||1\n", "faulty_model", "A5", "without end"),
    (
        NET.format("A") + "A|1\nB|0\nt||A|A||1\nu||B||||fixed|5\n",
        "faulty_model",
        "A6",
        "without end",
    ),
    (NET.format("A") + "A|0\nB|0\nt|||A|5\nu|||2*B|5\n", "model_too_large", "A7", "markings"),
    (NET.format("A") + "A|1\nt||A|A|||fixed|0.001\n", "model_too_large", "A5", "events"),
    (NET.format("A > B") + "A|1\nt||A||5\n", "unknown_word", "B1", '"B" is not defined'),
]


@pytest.mark.parametrize(
    ("text", "code", "cell", "words"), FAULTS, ids=[each[3] for each in FAULTS]
)
def test_a_fault_names_its_row(tmp_path, text, code, cell, words):
    first = run(tmp_path, text).findings[0]
    assert (first.code, first.cell) == (code, cell)
    assert words in first.message


def test_house_inhibit_and_parents(tmp_path):
    text = (
        "\nEvent|Type|Parent|Probability\nTop|XOR\nGuarded|inhibit|Top|0.5\nA||Guarded|0.2\nArmed|"
        "AND|Top\nMode|house|Armed|{}\nB||Armed|0.3\n"
    )
    assert [only(run(tmp_path, text.format(mode)))["probability"] for mode in (0, 1)] == approx(
        [0.1, 0.1 * 0.7 + 0.9 * 0.3]
    )


OPEN_PSA = """<?xml version="1.0"?><opsa-mef><define-fault-tree name="t">
<define-gate name="top"><label>=No flow</label><or><and><event name="a"/><not><basic-event
name="A"/></not></and> <nor><gate name="sound"/><house-event name="off"/></nor></or></define-gate>
<define-gate name="sound"><nand><basic-event name="p1"/><basic-event
name="p2"/></nand></define-gate> <define-house-event name="off"><constant
value="false"/></define-house-event> <define-CCF-group name="pumps"
model="beta-factor"><members><basic-event name="p1"/><basic-event name="p2"/></members>
<distribution><float value="0.1"/></distribution><factor level="2"><float
value="0.2"/></factor></define-CCF-group> </define-fault-tree><model-data> <define-parameter
name="rate"><mul><int value="2"/><float value="1e-5"/></mul></define-parameter> <define-basic-event
name="a"><exponential><parameter
name="rate"/><system-mission-time/></exponential></define-basic-event> <define-basic-event
name="A"><float value="0.25"/></define-basic-event> </model-data></opsa-mef>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_open_psa_in_and_out(tmp_path, encoding):
    (tmp_path / "tree.xml").write_text(OPEN_PSA, encoding=encoding)
    expected = 1 - (1 + 0.75 * math.expm1(-2e-5 * 8760)) * 0.98 * (1 - 0.08**2)
    assert only(xlrel.compute(tmp_path / "tree.xml", tmp_path / "tree.xlsx"))[
        "probability"
    ] == approx(expected)
    assert Computed(tmp_path / "tree.xlsx").problems == []
    assert command("export", tmp_path / "tree.xlsx", tmp_path / "again.xml").exit_code == 0
    assert only(xlrel.compute(tmp_path / "again.xml"))["probability"] == approx(expected)


@pytest.mark.parametrize(
    ("old", "new_text", "words"),
    [
        ("</opsa-mef>", "", "cut short"),
        ("opsa-mef", "project", "not an Open-PSA"),
        ("beta-factor", "MGL", "line 7"),
        ('"0.25"', '"a lot"', "line 13"),
        ("<opsa-mef>", '<!DOCTYPE x [<!ENTITY e "1">]><opsa-mef>', "entities"),
    ],
)
def test_a_faulty_xml_file_is_refused(tmp_path, old, new_text, words):
    (tmp_path / "tree.xml").write_text(OPEN_PSA.replace(old, new_text))
    with pytest.raises(xlrel.Refusal, match=words):
        xlrel.compute(tmp_path / "tree.xml")


def test_a_tree_with_thousands_of_events(tmp_path):
    names = [f"e{n}" for n in range(4900)]
    inputs = "".join(f'<basic-event name="{name}"/>' for name in names)
    events = "".join(
        f'<define-basic-event name="{name}"><float value="1e-4"/></define-basic-event>'
        for name in names
    )
    (tmp_path / "wide.xml").write_text(
        f'<opsa-mef><define-gate name="top"><or>{inputs}</or></define-gate>{events}</opsa-mef>'
    )
    found = only(xlrel.compute(tmp_path / "wide.xml"))
    assert (found["probability"], found["minimal_cut_sets"]) == (approx(1 - 0.9999**4900), 4900)
