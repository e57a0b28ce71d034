"""Plain formulas are settled without the formula engine. The engine is the second method."""

import random

import pytest

import xlrel
from tests.support.books import Stored, build
from tests.support.outside import FUZZ
from xlrel.workbook.calculation import formula_engine, plain, totals

CELLS = [1, 2, 2, 3, 0, -1.5, 0.1, 0.3, 2 / 3, 1e9, 2.675, "=0.1+0.2", "=1/3*2", '=""', "=1/0"]
CELLS += ["a", "A", "b c", "é", "É", "3", " ", True, False, None, None, "=NA()", "=INT(2.5)"]
ROWS = 90


def selection(draw, cell):
    shape = draw.choice(["X:X", "X:X", "X$1:X$90", "X$1:X{n}", "X$2:X$5", "X$3:X$80"])

    def area():
        return draw.choice([shape] * 9 + ["X$11:X$88"]).replace("X", draw.choice("AABC"))

    def test():
        bound = f'"{draw.choice([">", ">=", "<", "<="])}"&{cell}'
        return f"{area()}," + draw.choice([cell, "A{n}", bound, bound, '"a"', "2", '">=2"'])

    tests = ",".join(test() for _ in range(draw.randint(1, 3)))
    sums = [f"SUMIFS({area()},{tests})", f"SUMIF({test()})", f"SUMIF({test()},{area()})"]
    return draw.choice([*sums, f"COUNTIFS({tests})", f"SUMPRODUCT({area()},{area()})"])


def formula(draw, depth):
    row = draw.choice(["{n}", "{n}", "$3", "7"])
    cell = f"{draw.choice(['', '', 'S!', '$'])}{draw.choice('ABC')}{row}"
    area = draw.choice(["X$1:X$90", "X:X", "X$1:X{n}", "A{n}:C{n}", "X$2:X$5", "X{n}", "A$1:B$40"])
    area, column = area.replace("X", draw.choice("ABC")), draw.choice("ABC")
    if not depth:
        return draw.choice([cell] * 6 + ["2", "0", "50", "1E9", "0.5", '"a"', '""', "TRUE", "Rate"])
    x, y, z = (formula(draw, draw.randrange(depth)) for _ in range(3))
    sign = draw.choice("+ - * / ^ & = <> < <= > >=".split())  # noqa: SIM905
    return draw.choice(
        [f"{x}{sign}{y}"] * 6
        + [selection(draw, cell)] * 6
        + [f"({x})", f"-{x}", f"{cell}%", f"IF({x},{y},{z})", f"IF({x},{y})", f"IFERROR({x},{y})"]
        + [f"{draw.choice(['ABS', 'EXP', 'LN', 'LOG10', 'SQRT', 'NOT'])}({x})", f"ROUND({x},2)"]
        + [f"{draw.choice(['AND', 'OR', 'SUM', 'MAX', 'POWER'])}({x},{y})"]
        + [f"{draw.choice(['SUM', 'MIN', 'MAX', 'COUNT', 'AVERAGE'])}({area})"] * 3
        + [f"RANK({x},{area})", f"RANK({cell},{column}:{column},1)", f"LARGE({area},{x})"]
        + [f"COUNTIF({area},{x})", f'COUNTIF({area},"{draw.choice([">", "<="])}"&{cell})']
        + [f"SUMIF({column}:{column},{cell},A:A)", f"SMALL({area},2)", f'COUNTIF({area},">0.3")']
    )


def agree(one, other):
    if {type(one), type(other)} <= {int, float}:
        return one == pytest.approx(other, rel=1e-12, abs=0)
    return (one, type(one)) == (other, type(other))


def outcome(path):
    result = xlrel.compute(path)
    cells = {c.coordinate: c.value for row in result.workbook()["S"].iter_rows() for c in row}
    return cells, [(f.code, f.cell) for f in result.findings if f.level == "error"]


def by_the_engine_alone(path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(plain.PlainFormulas, "read", lambda *_: None)
        return outcome(path)


@pytest.mark.parametrize("seed", range(3 + 3 * FUZZ))
def test_random_formulas_get_the_engines_values(tmp_path, monkeypatch, seed):
    draw, cells = random.Random(seed), {}
    monkeypatch.setattr(totals, "MANY", 5)
    for column in "ABC":
        pool = CELLS[: draw.choice([11, 13, 14])] if column == "A" else draw.sample(CELLS, 8)
        cells |= {f"{column}{n}": draw.choice(pool) for n in range(1, ROWS + 1)}
    for column in (first + second for first in "ABCD" for second in "ABCDEFGHIJKLMNOP"):
        text = formula(draw, draw.randint(1, 3))
        cells |= {f"{column}{n}": "=" + text.format(n=n) for n in (1, 2, 9, 50, *range(70, 80))}
    path = build(tmp_path / "a.xlsx", {"S": cells}, {"Rate": "=S!$A$2"}, profile=False)
    (ours, errors), (expected, their_errors) = outcome(path), by_the_engine_alone(path, monkeypatch)
    differing = {
        at: (cells[at], ours[at], value)
        for at, value in expected.items()
        if not agree(ours[at], value)
    }
    assert not differing, list(differing.values())[:2]
    assert errors == their_errors


def column(rows, each, *formulas):
    cells = {f"A{n}": (n * 37) % 101 + n / 1000 for n in range(1, rows + 1)}
    for letter, text in zip("BCDE", (each, *formulas), strict=False):
        cells |= {
            f"{letter}{n}": text.format(n=n, before=max(n - 1, 1)) for n in range(1, rows + 1)
        }
    return {"S": cells}


@pytest.fixture
def seen(monkeypatch):
    """The cells of each working copy that the engine loads."""
    seen, real = [], formula_engine.working_copy
    monkeypatch.setattr(formula_engine, "working_copy", lambda b, c: seen.append(c) or real(b, c))
    return seen


@pytest.mark.parametrize("each", ["=A{n}*ARRHENIUS_AF(0.5,40,40)", "=CHOOSE(1,A{n})"])
def test_the_engine_never_sees_a_column_summed_or_ranked_on_each_row(tmp_path, seen, each):
    sheets = column(300, each, "=B{n}/SUM(B:B)", "=RANK(C{n},C$1:C$300)", "=SUM(B$1:B{n})")
    cells, errors = outcome(build(tmp_path / "a.xlsx", sheets))
    numbers = [sheets["S"][f"A{n}"] for n in range(1, 301)]
    assert [cells[f"{c}200"] for c in "CDE"] == pytest.approx(
        [
            numbers[199] / sum(numbers),
            1 + sum(x > numbers[199] for x in numbers),
            sum(numbers[:200]),
        ]
    )
    assert not errors and len(seen) == ("CHOOSE" in each)
    assert "B:B" not in str([list(sheet.values()) for each in seen for sheet in each.values()])


@pytest.mark.parametrize("each", ["=A{n}", "=CHOOSE(1,A{n})"])
def test_nor_a_column_summed_by_criteria(tmp_path, seen, each):
    cells = column(300, each)["S"]
    rows = [(cells[f"A{n}"], "xyz"[n % 3], n % 4) for n in range(1, 301)]
    own = rows[199]
    expected = {
        "SUMIFS(B:B,C:C,C{n},D:D,D{n})": sum(row[0] for row in rows if row[1:] == own[1:]),
        'COUNTIFS(C:C,C{n},B:B,">"&B{n})': sum(r[1] == own[1] and r[0] > own[0] for r in rows),
        'SUMIF(B:B,">="&B{n})': sum(row[0] for row in rows if row[0] >= own[0]),
        "B{n}/SUMPRODUCT(B:B,D:D)": own[0] / sum(row[0] * row[2] for row in rows),
    }
    for n, row in enumerate(rows, 1):
        texts = [f"={text.format(n=n)}" for text in expected]
        cells |= {f"{c}{n}": x for c, x in zip("CDEFGH", [*row[1:], *texts], strict=True)}
    found, errors = outcome(build(tmp_path / "a.xlsx", {"S": cells}))
    assert [found[f"{c}200"] for c in "EFGH"] == pytest.approx(list(expected.values()))
    assert not errors and len(seen) == ("CHOOSE" in each)
    assert "B:B" not in str([list(sheet.values()) for each in seen for sheet in each.values()])


@pytest.mark.parametrize(
    "formulas",
    [
        ["=A{n}+SUM(C:C)", "=B{n}*2"],
        ["=INT(A{n})", "=SUM(B$1:B{n})+IF(B{n}=3,D{n},0)", "=C{n}"],
        ["=IF(A{n}>100,MYMACRO(),A{n})", "=B{n}/SUM(B:B)"],
        ["=A{n}+INT(SUM(C$1:C{before})*0)", "=A{n}+1"],
        ["=ARRHENIUS_AF(0.5,INT(A{n}),125)", "=RANK(B{n},B:B)", "=CHI2_MTBF_LOW(C{n},0,0.9)"],
    ],
)
def test_loops_and_failures_pass_through_a_column(tmp_path, monkeypatch, formulas):
    path = build(tmp_path / "a.xlsx", column(160, *formulas))
    assert outcome(path) == by_the_engine_alone(path, monkeypatch)


@pytest.mark.parametrize("each", ["=A{n}", "=INT(A{n})"])
def test_a_total_of_excels_own_values_is_kept(tmp_path, each):
    cells = column(160, each, "=SUM(B:B)", "=SUM(B:B,F1)")["S"] | {"F1": "=ARRHENIUS_AF(1,40,40)"}
    cells = {at: Stored(x, 7) if isinstance(x, str) else x for at, x in cells.items()}
    found, _ = outcome(build(tmp_path / "a.xlsx", {"S": cells}, by_excel=True))
    assert [found[at] for at in ("B9", "C9", "D9")] == [7, 7, 7 * 160 + 1]
