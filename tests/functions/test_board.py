import pytest

from tests.support.books import computed

# One year at the guide's reference vibration, with nothing else.
PHASE = {
    "Phase": "Use", "Hours": 8760, "Power": "on", "Temperature": 20, "Humidity": 0, "Delta T": 0,
    "Cycles": 0, "Cycle duration": 0, "Max temperature": 20, "Grms": 0.5, "Saline": "low",
    "Environment": "low", "Zone": "low", "Protection": "hermetic", "Pi application": 1,
}  # fmt: skip


def board(tmp_path, share):
    cells = {
        "A1": "Function",
        "B1": "Quantity",
        "A2": "cpu_complex",
        "B2": 1,
        "A3": "clock",
        "B3": 2,
    }
    cells |= {"D1": "Mechanism", "E1": "Share", "D2": "Vibration", "E2": share}
    for letter, (heading, value) in zip("ABCDEFGHIJKLMNO", PHASE.items(), strict=True):
        cells |= {f"{letter}10": heading, f"{letter}11": value}
    cells["G1"] = "=FIDES_BOARD_LAMBDA(A1:B3,A10:O11,D1:E2,5,,,1,1.5,2,1)"
    return computed(tmp_path, cells, profile=False)


def test_at_reference_conditions_the_rates_of_the_course_add_up(tmp_path):
    assert board(tmp_path, 1)["G1"] == pytest.approx((3.09 + 2 * 1.2) * 1.5 * 2)


def test_shares_must_add_up_to_one(tmp_path):
    assert "add up to 0.6" in board(tmp_path, 0.6).message("G1")
