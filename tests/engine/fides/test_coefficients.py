import pytest

from tests.support.outside import ROOT, needs_reference, reference_rows
from xlrel.engine.fides.coefficients import table

LABELS = {"parts", "questions", "presets", "board_functions"}
TABLES = sorted({path.stem for path in (ROOT / "xlrel/engine/fides/data").glob("*.csv")} - LABELS)


@pytest.mark.parametrize("name", TABLES)
def test_every_row_has_its_edition_and_origin(name):
    assert all(
        row["edition"] in ("2009", "2022", "2009;2022") and "@" in row["origin"]
        for row in table(name)
    )


@needs_reference
@pytest.mark.parametrize("name", TABLES)
def test_every_figure_is_in_the_reference_tables_and_disputed_if_they_say_so(name):
    references = reference_rows(f"fides/{name}.csv")
    for row in table(name):
        if row.get("parameter", "").startswith("quartz_"):
            continue  # they stand in formulas.md, and the published quartz cases check them
        keys = [
            key for key in row if key in references[0] and key not in ("confirmed_by", "edition")
        ]
        same = [
            reference for reference in references if all(reference[key] == row[key] for key in keys)
        ]
        own = [reference for reference in same if reference["edition"] == row["edition"]]
        assert own or (same and row["disputed"]), row
        assert row["disputed"] or "DISPUTED" not in own[0]["note"], row
