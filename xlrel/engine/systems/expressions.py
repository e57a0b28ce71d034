"""Conditions on a Petri net's marking, such as `Up >= 2 and not [Switch down]`.

Nothing is run as code.
"""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.findings import InputError
from xlrel.language import Text

# It takes the tokens of each place, as rows, and gives a number for each column. True is 1.
Expression = Callable[[np.ndarray], FloatArray]

_TOKEN = re.compile(
    r"""\s*(?:(?P<number>\d+(?:[.,]\d+)?(?!\w))|(?P<word>[\w.]+)|\[(?P<name>[^\]]+)\]|"(?P<quoted>[^"]+)"|(?P<sign><=|>=|<>|!=|==|&&|\|\||[-+*/()<>=≤≥≠&|!]))"""
)
_SPELLINGS = {
    "et": "and",
    "&": "and",
    "&&": "and",
    "ou": "or",
    "|": "or",
    "||": "or",
    "non": "not",
    "!": "not",
    "==": "=",
    "!=": "<>",
    "≠": "<>",
    "≤": "<=",
    "≥": ">=",
}
_COMPARING = 3
_OPERATORS: dict[str, tuple[int, np.ufunc]] = {
    "or": (1, np.logical_or),
    "and": (2, np.logical_and),
    "=": (_COMPARING, np.equal),
    "<>": (_COMPARING, np.not_equal),
    "<": (_COMPARING, np.less),
    "<=": (_COMPARING, np.less_equal),
    ">": (_COMPARING, np.greater),
    ">=": (_COMPARING, np.greater_equal),
    "+": (4, np.add),
    "-": (4, np.subtract),
    "*": (5, np.multiply),
    "/": (5, np.divide),
}
_DEEPEST = 50


def parse(text: str, named: Callable[[str], Expression]) -> Expression:
    """`named` gives the value of a place or of another condition."""
    tokens, position, text = list[tuple[str, str]](), 0, text.strip()
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            raise _unexpected(text[position:].strip())
        kind, position = str(match.lastgroup), match.end()
        sign = _SPELLINGS.get(match[kind].casefold(), match[kind].casefold())
        is_sign = kind == "sign" or (kind == "word" and sign in ("and", "or", "not"))
        tokens.append(("sign", sign) if is_sign else (kind, match[kind]))
    tokens.reverse()

    def operand(depth: int) -> Expression:
        kind, word = tokens.pop() if tokens else ("sign", "")
        if depth > _DEEPEST:
            raise _unexpected(word)
        if kind == "number":
            return lambda marking: np.full(marking.shape[1], float(word.replace(",", ".")))
        if kind != "sign":
            return named(word)
        if word not in ("(", "not", "-"):
            raise _unexpected(word)
        inner = chain({"(": 1, "not": _COMPARING, "-": 6}[word], depth + 1)
        if word != "(":
            return lambda marking: -inner(marking) if word == "-" else 1.0 * (inner(marking) == 0)
        if not tokens or tokens.pop() != ("sign", ")"):
            raise _unexpected("(")
        return inner

    def chain(least: int, depth: int) -> Expression:
        first, rest, last = operand(depth), [], 0
        while (
            tokens and tokens[-1][0] == "sign" and _OPERATORS.get(tokens[-1][1], (0,))[0] >= least
        ):
            sign = tokens.pop()[1]
            rank, operation = _OPERATORS[sign]
            if rank == last == _COMPARING:  # 1 < a < 3 would not mean what it seems to
                raise _unexpected(sign)
            rest.append((operation, chain(rank + 1, depth + 1)))
            last = rank

        def value(marking: np.ndarray) -> FloatArray:
            result = first(marking)
            with np.errstate(all="ignore"):
                for operation, other in rest:
                    result = operation(result, other(marking)).astype(float)
            return result

        return value if rest else first

    whole = chain(1, 0)
    if tokens:
        raise _unexpected(tokens[-1][1])
    return whole


def _unexpected(word: str) -> InputError:
    cause = Text(
        'the condition cannot be read at "{word}". Use names, numbers, + - * /, comparisons, and, '
        "or, not; put a name with spaces in [brackets].",
        "la condition est illisible à « {word} ». Utilisez noms, nombres, + - * /, comparaisons, "
        "et, ou, non ; mettez un nom à espaces entre [crochets].",
    )
    return InputError("unreadable_input", cause.format(word=word[:30] or "…"))
