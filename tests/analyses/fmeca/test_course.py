# A line of text here is a row of a sheet, however long.
# ruff: noqa: E501
"""The right values are those of methods.md, in FIT·h."""

import random

import pytest

import xlrel
from tests.support.books import Computed
from tests.support.sheets import flagged, run
from tests.support.studies import BOARD, Table, analysis, bom, load, new
from tests.test_cli import run as command
from xlrel.analyses import templates

HEAD = "Parent|Item|Failure mode|Severity class|α|Local effect|β|λ (FIT)|t (h)"
TWO_CHANNELS = f"""
{HEAD}
Canal 2|Ampli|Dérive||0.6|Signal erroné|1|10|100
||Circuit ouvert||0.2|Perte de canal|1
||Court-circuit||0.2|perte  de canal|0.8
|||||ENTREE EN CC|0.2
|Régulateur|Dérive||0.4|Signal errone|1|25|100
||Circuit ouvert||0.3|Perte de canal|1
||Court-circuit||0.3|Entrée en CC|1
Système|Canal 2|Signal erroné||0.457|Perte d'un canal|1|35|100
||Perte de canal||0.317|Perte d’un canal|1
||Entrée en CC||0.226|Perte du système|1
|Canal 1|Signal erroné||0.5|Perte d'un canal|1|40|100
||Perte canal||0.3|Perte d'un canal|1
||Entrée en CC||0.2|Perte du système|1
|Alimentation|Dérive tension||0.4|Pas d'effet|0.9|50|100
|||||Perte du système|0.1
||Circuit ouvert||0.3|Perte du système|1
||Circuit fermé||0.3|Perte du système|1
|Système|Pas d'effet|4|0.144||1|125|100
||Perte d'un canal|3|0.473||1
||Perte du système|1|0.383||1
"""
SYSTEM = [4790, 0, 5910, 1800]


def fmeca(result):
    return analysis(result, "fmeca")


def fit_hours(found):
    return pytest.approx([found["expected_failures"][n] * 1e9 for n in "1234"], abs=1e-6)


def edited(tmp_path, old, new_text, **options):
    assert old in TWO_CHANNELS
    return run(tmp_path, TWO_CHANNELS.replace(old, new_text, 1), **options)


def test_the_two_channels(tmp_path):
    result = run(tmp_path, TWO_CHANNELS)
    found = fmeca(result)
    assert (fit_hours(found), found["lambda_fit"], found["complete"], result.findings) == (
        SYSTEM,
        125,
        True,
        [],
    )
    modes = found.tables["modes"].fillna({"class_1": 0, "class_3": 0})
    modes = modes.set_index(["item", "mode"])
    channel = modes.loc["Canal 2"]
    assert list(channel["class_1"] + channel["class_3"]) == pytest.approx([1600, 1110, 790])
    short = modes.loc["Ampli"].loc["Court-circuit"]
    assert [short["class_1"], short["class_3"]] == pytest.approx([40, 160])
    assert "20 % ENTREE EN CC → Perte du système" in short["chain"]
    items = found.tables["items"].set_index("item")
    assert list(items.loc["Ampli", ["class_1", "class_3"]]) == pytest.approx([40, 960])


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_shipped_examples(tmp_path, lang):
    (tmp_path / "two.xlsx").write_bytes(templates.two_channels(lang))
    two = Computed(tmp_path / "two.xlsx").result
    assert (fit_hours(fmeca(two)), two.findings, two.language) == (SYSTEM, [], lang)
    timer = Computed(new(tmp_path, "fmeca", lang)).result
    first, second = fmeca(timer)["functions"]
    assert fit_hours(first) == [6400.06, 375, 0, 2900.94]
    assert fit_hours(second) == [14845.78, 2911.22, 0, 1275]
    # The relay block, with 3412, 375 and 163, and 39.5 FIT, serves both.
    assert fit_hours(fmeca(timer)) == [6400.06 + 14845.78 - 3412, 2911.22, 0, 2900.94 + 1275 - 163]
    assert (fmeca(timer)["lambda_fit"], timer.findings) == (
        pytest.approx(96.76 + 190.32 - 39.5),
        [],
    )


@pytest.mark.parametrize("layout", ["blank tops", "filled", "shuffled", "merged", "csv"])
def test_the_timer_board_as_others_would_type_it(tmp_path, layout):
    sheet = load(new(tmp_path, "fmeca", "fr"), data_only=True).active
    head, *rows = (list(row) for row in sheet.iter_rows(min_row=7, values_only=True) if any(row))
    merges = []
    for number, row in enumerate(rows):
        if layout == "blank tops" and row[1] == row[2]:
            row[1] = None
        elif layout in ("filled", "shuffled"):
            for column in (0, 1, 2) if row[2] else (0, 1, 2, 9, 10):
                row[column] = row[column] or rows[number - 1][column]
        elif layout == "merged" and row[2]:
            end = next((n for n in range(number + 1, len(rows)) if rows[n][2]), len(rows))
            merges += [f"{c}{number + 2}:{c}{end + 1}" for c in "CJK" if end > number + 1]
    if layout == "shuffled":
        random.Random(0).shuffle(rows)
    lines = ["|".join("" if cell is None else str(cell) for cell in row) for row in (head, *rows)]
    if layout == "csv":
        text = "\n".join(lines).replace("|", ";").replace(".", ",")
        result = bom(tmp_path, text, encoding="utf-16")
    else:
        result = run(tmp_path, "\n".join(["", *lines, ""]), merges)
    assert (fit_hours(fmeca(result)), flagged(result)) == ([17833.84, 2911.22, 0, 4012.94], [])


def test_a_stray_byte_and_a_note_under_the_table_change_nothing(tmp_path):
    path = tmp_path / "fmeca.csv"
    path.write_bytes(TWO_CHANNELS.replace("|", ";").encode() + b"V\xe9rifi\xe9 le 3 mai\n")
    result = xlrel.compute(path)
    assert (fit_hours(fmeca(result)), flagged(result)) == (SYSTEM, [])


def test_the_top_may_come_first_and_the_levels_be_on_several_sheets(tmp_path):
    lines = TWO_CHANNELS.strip().split("\n")
    sheets = {"Top": lines[18:], "Blocks": lines[8:18], "Parts": lines[1:8]}
    result = run(
        tmp_path, {name: "\n".join(["", HEAD, *rows, ""]) for name, rows in sheets.items()}
    )
    assert (fit_hours(fmeca(result)), result.findings) == (SYSTEM, [])


def test_the_courses_own_headings_with_typed_counts_by_class(tmp_path):
    text = """
CLASSEMENT DES SEVERITES
Fonction|Désignation de l'équipement|Désignation de l'article|Mode de défaillance|Classe de sévérité par mode|Répartition du mode de défaillance (α)|Cause de défaillance|Effet local|Répartition du mode de défaillance sur les effets locaux (β)|Taux de défaillance (λ) en FIT|Durée (t)|Nombre de pannes par sévérité par mode (Cm)|Nombre de pannes par sévérité par mode (Cm)||||Nombre de pannes par sévérité par article (Cr)
||||||||||||1|2|3|4|1|2|3|4
FP2||Carte|en panne|1|0.8|||1|0.8|100|104|104||||104|0|0|16
|||pas d'effet|4|0.2|||1|||16||||16
FP2|Carte|C19|court-circuit|1|0.8||en panne|1|||64|64||||64|0|0|16
|||dérive|4|0,2||pas d'effet|1|0.8|100|16||||16
"""
    result = run(tmp_path, text)
    assert fit_hours(fmeca(result)) == [64, 0, 0, 16]
    assert flagged(result) == [("total_mismatch", cell) for cell in ("L4", "M4", "Q4")]


@pytest.mark.parametrize(
    ("old", "new_text", "code", "cell"),
    [
        ("||0.6|", "||0.5|", "alpha_sum", "E2"),
        ("CC|0.2", "CC|0.1", "beta_sum", "G4"),
        ("0.3|Entrée en CC", "0.3|Entée en CC", "effect_orphaned", "F8"),
        ("0.3|Entrée en CC", "0.3|Entée en CC", "near_spelling", "F8"),
        ("|35|", "|38|", "total_mismatch", "H9"),
        ("0.457", "0.4", "total_mismatch", "E9"),
        ("|Système|Pas", "Ampli|Système|Pas", "hierarchy_loop", "A2"),
        ("Dérive||0.6", "Dérive|2|0.6", "severity_conflict", "D2"),
        ("canal|3|", "canal||", "severity_missing", "D20"),
        ("canal|3|", "canal|7|", "out_of_range", "D20"),
        ("|1|10|100", "|1||100", "missing_input", "H2"),
        ("|1|10|100", "|1|ten|100", "unreadable_input", "H2"),
        ("0.2|Perte de canal|1", "0.2|Perte de canal|1|12", "input_conflict", "H3"),
    ],
)
def test_findings(tmp_path, old, new_text, code, cell):
    assert cell in flagged(edited(tmp_path, old, new_text), code)


def test_a_total_that_lacks_something_says_so(tmp_path):
    result = edited(tmp_path, "0.3|Entrée en CC", "0.3|Fumée")
    found = fmeca(result)
    assert (found["complete"], result.status()) == (False, 1)
    assert fit_hours(found) == [4790 - 750, 0, 5910, 1800]
    assert found["unclassified_failures"] == pytest.approx(750e-9)
    assert "At least" in found.headline[1].line("en")


def test_a_flat_sheet_in_the_style_of_mil_std_1629a(tmp_path):
    text = """
Item|Function|Failure mode|Severity|Failure effect probability|Failure mode ratio|Failure rate (10-6/h)|Operating time|Cm
R1|Bias|Open|II|1|59|0.02|1000|0.0000118
||Drift|IV|1|41|||0.0000082
C1|Filter|Short|I|1|100|0.01|1000|0.00002
"""
    result = run(tmp_path, text)
    assert fit_hours(fmeca(result)) == [10000, 11800, 0, 8200]
    assert flagged(result) == [("total_mismatch", "I4")]


def test_phases_add_up_and_a_shared_block_takes_its_worst_class(tmp_path):
    text = f"""
Mission phase|Function|{HEAD}
Launch|F1, F2|Box|K1|Open||1|Lost|1|10|2
|F1|Box|Box|Lost|3
|F2|Box|Box|Lost|1
Orbit|F1|Box|K1|Open||1|Lost|1|10|50
||Box|Box|Lost|2
"""
    found = fmeca(run(tmp_path, text))
    assert (fit_hours(found), found["lambda_fit"], len(found["functions"])) == (
        [20, 500, 0, 0],
        10,
        3,
    )


def test_too_deep_a_hierarchy_is_refused(tmp_path):
    rows = "".join(f"N{n + 1}|N{n}|x||1|x|1|1|1\n" for n in range(250))
    with pytest.raises(xlrel.Refusal, match="200 levels"):
        run(tmp_path, f"\n{HEAD}\n{rows}")


def test_explain_gives_every_chain(tmp_path):
    run(tmp_path, TWO_CHANNELS)
    shown = command("explain", tmp_path / "book.xlsx", "ampli").stdout
    assert "Canal 2: Entrée en CC → Système: Perte du système" in shown


def test_worksheet_functions(tmp_path):
    calls = [
        "FMECA_CR(S!A1:I21,1)*1E9",
        'FMECA_CR(S!A1:I21,"III","Ampli")*1E9',
        "FMEA_ACTION_PRIORITY(9,5,1)",
        'INDEX(FMECA_MODES("Résistance à couche"),1,2)',
        'FMECA_CR(S!A1:I21,1,"Nobody")',
        "FMEA_RPN(11,2,3)",
        'FMECA_ALPHA("MOS digital IC","input open")',
    ]
    result = run(tmp_path, {"S": TWO_CHANNELS, "F": "\n" + "".join(f"={call}\n" for call in calls)})
    values = [row[0] for row in result.workbook()["F"].values]
    assert values == pytest.approx([4790, 960, "M", 0.59, "#VALUE!", "#NUM!", 0.36 / 1.01])
    assert flagged(result, "disputed_coefficient") == ["A7"]


@pytest.mark.parametrize("source", ["bom.csv", "study.xlsx"])
def test_a_draft_follows_the_prediction(tmp_path, source):
    bom(tmp_path, BOARD + "Y1,8MHz,Crystal_SMD,1\n", output=tmp_path / "study.xlsx")
    assert command("new", "fmeca", tmp_path / "f.xlsx", "--from", tmp_path / source).exit_code == 0
    result = Computed(tmp_path / "f.xlsx").result
    assert fmeca(result)["lambda_fit"] == pytest.approx(analysis(result)["lambda_fit"])
    assert (result.status(), fmeca(result)["expected_failures"]["1"]) == (0, None)
    modes = fmeca(result).tables["modes"].set_index("item")
    assert list(modes.loc["C2", "alpha"]) == [0.49, 0.29, 0.22]
    workbook = load(tmp_path / "f.xlsx")
    Table(workbook["Parts"], "Designators").put(
        2, {"Failure rate (FIT)": 500, "Origin of the rate": "Maker"}
    )
    assert (
        fmeca(xlrel.compute(workbook)).tables["items"].set_index("item").loc["U1", "lambda_fit"]
        == 500
    )


def test_links_by_designator(tmp_path):
    parts = "\nDesignator|Value|Failure rate (FIT)|Origin\nD1-D3|diode|2|x\nC1|1u|5|x\nR1|1k|1|x\nK1|Relay\n"
    rows = "Box|Diodes D1 à D3|a|1\n|Condensateur C1|a|1\n|K1|a|1\n|C1, C9|a|1"
    result = run(tmp_path, {"S": f"\n{HEAD}\n{rows}\n", "Parts": parts})
    assert (fmeca(result)["lambda_fit"], fmeca(result)["complete"]) == (11, False)
    assert {("missing_input", "H5"), ("part_unrated", "H4"), ("part_uncovered", "A4")} <= set(
        flagged(result)
    )
