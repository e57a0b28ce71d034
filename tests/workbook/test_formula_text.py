import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.formula.translate import Translator

from xlrel.workbook.formula_text import Movable, calls

LEAVES = st.sampled_from(
    [
        "A1",
        "$B$2",
        "C$3:$D4",
        "E:E",
        "5:6",
        "1E5",
        '"a,)""A1("',
        "'it''s (A1)'!F7",
        "Sheet2!G8",
        "{1,2;3,4}",
        "rate_A1",
        "T[[a],[b1]]",
    ]
)
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.tuples(inner, inner).map("+".join),
        inner.map("({})".format),
        st.lists(inner, min_size=1, max_size=3).map(lambda items: f"LOG10({','.join(items)})"),
    ),
    max_leaves=8,
)


@given(FORMULAS, st.integers(0, 50), st.integers(0, 30))
def test_moving_agrees_with_openpyxl(text, rows, columns):
    expected = Translator(f"={text}", "A1").translate_formula(row_delta=rows, col_delta=columns)
    assert f"={Movable(text).moved(rows, columns)}" == expected


@given(st.lists(FORMULAS, min_size=1, max_size=4))
def test_arguments_are_split_where_they_were_joined(arguments):
    text = f"1+F({','.join(arguments)})"
    assert [text[start:end] for start, end in calls(text)[0].arguments] == arguments


@pytest.mark.parametrize("text", ["F(1", "F(1))", ")"])
def test_unbalanced_text_has_no_calls(text):
    assert calls(text) == []


def test_sheet_names_that_look_like_references_do_not_move():
    assert Movable("SUM(Sa:Sb!A1)+T1[x]+ZZZ1+#REF!").moved(1, 1) == "SUM(Sa:Sb!B2)+T1[x]+ZZZ1+#REF!"
