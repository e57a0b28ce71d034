"""Writes Basic source that means the same under every code page."""

from __future__ import annotations

import re
from importlib.resources import files

_RESERVED = frozenset(
    """abs and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate
    cdbl cdec cint circle clng close const csng cstr currency cvar cverr date debug decimal
    declare dim do doevents double each else elseif empty end endif enum eqv erase event exit
    false fix for friend function get global gosub goto if imp implements in input int integer
    is lbound len let like local lock long loop lset me mod new next not nothing null on open
    option optional or paramarray preserve print private pset public put raiseevent redim rem
    resume return rset scale seek select set sgn shared single spc static stop string sub tab
    then to true type typeof ubound unlock until variant wend while with withevents write xor
    caller
    """.split()  # noqa: SIM905
)


def identifier(name: str) -> str:
    """Return an argument's name as VBA allows it. xlwings reserves `caller` too."""
    return f"{name}_" if name.lower() in _RESERVED else name


def literal(text: str) -> str:
    """Return an expression for a text, in ASCII."""
    return _in_ascii('"' + text.replace('"', '""') + '"')


def source(package: str, path: str) -> str:
    """Return one of our modules, whose strings may have accents."""
    return _in_ascii(files(package).joinpath(path).read_text(encoding="utf-8"))


def _in_ascii(code: str) -> str:
    def escaped(match: re.Match[str]) -> str:
        units = memoryview(match[0].encode("utf-16-le")).cast("H")
        return '" & ' + " & ".join(f"ChrW({unit})" for unit in units) + ' & "'

    return re.sub(r"[^\x00-\x7f]+", escaped, code)
