"""Studies under MIL-HDBK-217F. Rates are those of its parts count, in FIT."""

import pytest
from pytest import approx

import xlrel
from tests.analyses.prediction.test_real_boms import EXPECTED, FOLDER
from tests.support.books import Computed
from tests.support.outside import needs_reference
from tests.support.sheets import flagged, run
from tests.support.studies import analysis, bom, counts, lines, problems
from tests.test_cli import run as command

BOM = "Reference,Value,Footprint\nD1 D2,1N4148,Diode_SMD:D_SOD-123\n"
BOM += "F1,1A,Fuse:Fuse_1206\nC1,100nF,Capacitor_SMD:C_0603\n"
STUDY = "\nProduct|Unit\nPrediction method|parts count\nMIL environment|{}\nCNES rules|{}\n"
PARTS = (
    "\nAssembly|Designator|MIL part|MIL quality|MIL "
    "duty|Quantity\nA|F1|fuse\nA|U1|ic_mos_digital_100|{}|{}\nA|crimps|connection_crimp|||10\n"
)


@needs_reference
@pytest.mark.parametrize("method", ["mil217-count", "mil217-stress"])
@pytest.mark.parametrize("expected", EXPECTED, ids=lambda row: row["file"])
def test_real_boms_are_covered(expected, method):
    result = xlrel.compute(FOLDER / expected["file"], method=method, environment="GB")
    found = counts(result)
    assert (found["fitted"], problems(result)) == (int(expected["fitted_parts"]), [])
    assert found["rated"] >= 0.9 * (found["fitted"] - found["excluded"])


def test_a_bom_is_rated_and_its_study_keeps_the_choice(tmp_path):
    result = bom(
        tmp_path, BOM, output=tmp_path / "study.xlsx", method="mil217-count", environment="gb"
    )
    assert [lines(result)[name]["each_fit"] for name in ("D1, D2", "F1")] == approx([3.6 * 8, 10])
    assert "derived_rate" in {finding.code for finding in result.findings}
    assert dict(analysis(Computed(tmp_path / "study.xlsx").result)) == dict(analysis(result))
    explained = command("explain", tmp_path / "study.xlsx", "D1").stdout
    assert ("λg 0.0036; πQ 8" in explained, "parts_count_rates" in explained) == (True, True)


def test_methods_side_by_side(tmp_path):
    methods = ["fides", "mil217-count", "mil217-stress"]
    result = bom(tmp_path, BOM, output=tmp_path / "study.xlsx", method=methods, environment="GF")
    found = [
        each
        for each in Computed(tmp_path / "study.xlsx").result.analyses
        if each["kind"] == "prediction"
    ]
    alone = [
        analysis(bom(tmp_path, BOM, method=method, environment="GF"))["lambda_fit"]
        for method in methods
    ]
    assert ([each["method"] for each in found], [each["lambda_fit"] for each in found]) == (
        methods,
        approx(alone),
    )
    table = result.analyses[0].tables["by_method"].set_index("name")
    assert (list(table.sum()), table.loc["Fuses", "mil217-count"]) == (approx(alone), 20)


def test_one_assembly_may_have_its_own_method(tmp_path):
    text = "Assembly,Assembly's method,Reference,Value,Footprint\nA,,R1,10k,R_0603\n"
    text += "B,mil217-count,F1,1A,Fuse_1206\n"
    mixed, fides = (
        analysis(bom(tmp_path, part, environment="GB")) for part in (text, text.rpartition("B,")[0])
    )
    assert (mixed["lambda_fit"], mixed["assembly_methods"]) == (
        approx(fides["lambda_fit"] + 10),
        {"B": "mil217-count"},
    )


def test_the_cnes_rules_over_a_mission(tmp_path):
    mission = "\nPhase|Hours|Environment|Duty\nStored|300|GB|0\nFlight|100|ARW|0.5\n"
    result = run(
        tmp_path,
        {"Study": STUDY.format("", "oui"), "Parts": PARTS.format("SCC B", 0.2), "Mission": mission},
    )
    stored, flight = 0.1 * (10 + 5.7 * 0.25 + 1), 0.55 * (160 + 1) + 0.19 * 52 * 0.25
    assert analysis(result)["lambda_fit"] == approx(0.75 * stored + 0.25 * flight)


def test_without_the_cnes_rules_their_inputs_are_reported(tmp_path):
    result = run(tmp_path, {"Study": STUDY.format("GB", ""), "Parts": PARTS.format("B", 0.2)})
    assert (analysis(result)["lambda_fit"], flagged(result, "input_ignored")) == (
        approx(10 + 5.7 + 2.6),
        [None],
    )
    assert problems(
        run(tmp_path, {"Study": STUDY.format("GB", ""), "Parts": PARTS.format("SCC B", "")})
    ) == [("missing_input", "Parts", "D3")]


@pytest.mark.parametrize("method", ["fides", "mil217-count"])
def test_derating(tmp_path, method):
    parts = (
        "\nDesignator|Value|Footprint|Stress|Temperature "
        "rise\nC1|1uF|C_0603|0.8\nC2|1uF|C_0603|0.65\nD1|1N4148|SOD-123|0.2|75\n"
    )
    examples = run(tmp_path, parts, method=method, environment="GF")
    assert analysis(examples)["over_derating"] == ["C1", "D1"]
    assert [
        (f.level, "not those of any standard" in f.message)
        for f in examples.findings
        if f.code == "over_derating"
    ] == [("note", True)]
    own = run(
        tmp_path,
        {"Parts": parts, "Limits": "\nFamily|Stress limit\nCapacitors|0.6\n"},
        method=method,
        environment="GF",
    )
    assert (analysis(own)["over_derating"], ("over_derating", "A2") in flagged(own)) == (
        ["C1", "C2"],
        True,
    )


def test_an_unknown_method_is_refused(tmp_path):
    with pytest.raises(xlrel.Refusal, match="parts count"):
        bom(tmp_path, BOM, method="telcordia")
