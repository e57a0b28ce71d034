"""Published results, through worksheet formulas in a workbook."""

import pytest

from tests.support import profiles
from tests.support.books import Computed, build, computed
from tests.support.outside import needs_reference, reference_rows

# Worked examples of two French reliability courses and of RNC-CNES-Q-30-504, recomputed with SciPy.
WORKED = {
    "CHI2_MTBF_LOW(3000,8,0.8)": 263.626,
    'CHI2_MTBF_LOW(3000,8,0.8,"time",2)': 230.863,
    'CHI2_MTBF_HIGH(3000,8,0.8,"time",2)': 644.314,
    'CHI2_MTBF_HIGH(3000,8,0.8,,2,"2r+2")': 552.235,
    "CHI2_MTBF_LOW(3000,8,0.99,,2)": 161.479,
    "CHI2_MTBF_HIGH(3000,8,0.99,,2)": 1166.81,
    'CHI2_MTBF_HIGH(3000,8,0.99,,2,"2r+2")': 957.731,
    "1/CHI2_MTBF_LOW(1,8,0.9)": 12.9947,
    'CHI2_MTBF_HIGH(1,8,0.9,,,"2r+2")/CHI2_MTBF_LOW(1,8,0.9)': 2.39205,
    "2*CHI2_LAMBDA_HIGH(1E9,0)": 1.83258,
    "2*CHI2_LAMBDA_HIGH(1E9,1,0.6)": 4.04463,
    "ARRHENIUS_AF(0.5,40,125)": 52.2292,
    "2/(1E6*ARRHENIUS_AF(0.5,40,125))*1E9": 38.293,
    "5/(1.5E6*ARRHENIUS_AF(7532*8.617333E-5,50,168))*1E9": 6.5353,
    "CHI2_LAMBDA_HIGH(36500421,1,0.8)": 82.035,
}


def test_the_worked_examples_on_tests(tmp_path):
    book = computed(tmp_path, {f"A{row}": f"={formula}" for row, formula in enumerate(WORKED, 1)})
    for row, (formula, expected) in enumerate(WORKED.items(), 1):
        assert book[f"A{row}"] == pytest.approx(expected, rel=2e-5), formula
    assert book.result.findings == []


@needs_reference
def test_the_110_fides_cases_cell_by_cell_and_as_columns(tmp_path):
    cases = reference_rows("fides/example_cases_2022.csv")
    cases.sort(key=lambda case: case["profile"], reverse=True)
    cells = {
        "N1:N108": "{=FIDES_LAMBDA(A1:A108,sample_sealed!A:O,"
        + ",".join(f"{c}1:{c}108" for c in "BCDEFGHIJ")
        + ")}"
    }
    for row, case in enumerate(cases, 1):
        inputs = [f"{case['family']}/{case['type']}", *profiles.case_arguments(case)]
        cells |= {
            f"{column}{row}": value for column, value in zip("ABCDEFGHIJ", inputs, strict=True)
        }
        others = ",".join(f"{column}{row}" for column in "BCDEFGHIJ")
        cells[f"M{row}"] = f"=FIDES_LAMBDA(A{row},{case['profile']}!$A$1:$O$7,{others})"
    sheets = {"S": cells}
    for name in ("sample_sealed", "sample_open"):
        rows = enumerate(profiles.reference_profile_rows(name), 1)
        sheets[name] = {
            f"{c}{n}": v for n, row in rows for c, v in zip("ABCDEFGHIJKLMNO", row, strict=True)
        }
    book = Computed(build(tmp_path / "cases.xlsx", sheets))
    assert (len(cases), book.problems) == (110, [])
    for row, case in enumerate(cases, 1):
        expected = pytest.approx(float(case["expected_fit"]), rel=profiles.case_tolerance(case))
        assert book[f"M{row}"] == expected, case["case"]
        assert row > 108 or book[f"N{row}"] == expected
