"""Reads one heading: what its words say that the column holds. The values may say otherwise."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from xlrel.functions.fmeca_sheet.columns import FMECA
from xlrel.quantities import HOURS, tidy
from xlrel.words import fold

_GREEK = str.maketrans(
    {
        "α": " alpha ",
        "β": " beta ",
        "λ": " lambda ",
        "ł": "l",
        "#": " no ",
        "%": " percent ",
        "°": "o ",
    }
)
_BRACKETS = re.compile(r"[(\[（][^()\[\]（）]*[)\]）]")
_FAIL = r"(?:fail\w*|fault|defaill\w+|defauts?|pannes?|falhas?|fall[oa]s?|guast[oi])"
_MODE = (
    rf"\b{_FAIL} (?:modes?|types?)\b|\b(?:modes?|modos?|modi|types?) (?:de|d|of|di) (?:la )?{_FAIL}"
    r"|\bfehlerart|\bausfallart|\bawari|故障模式|失效模式|故障モ"
    r"|고장 ?(?:모드|형태|유형)"
)
_WEAK_MODE = (
    r"^(?:potential |possible |mogliche[rs]? )?(?:modes?|problems?|probleme|failures?"
    r"|faults?|fehler"
    r"|defaillances?|pannes?)(?: potentiel\w*| description)?$"
)
_NOT_A_COLUMN = (
    r"\b(?:table|tableau|scales?|echelles?|bareme|legende?|criteria|guide|status|statut"
    r"|date|analys\w+"
    r"|responsa\w+|responsib\w+|owner|pilote|delai|deadline|residual (?:\w+ ){0,5}rate|latent"
    r"|threshold|seuil|rank|rang|cumul\w*|rationale|justification|sources?|origine?)\b"
)
# In order: the first that matches names the column.
_FIGURES = {
    "cr": r"^cr\b|item criticality|pannes .*par article",
    "cm": r"^cm\b|mode criticality|criticality (?:number|no)\b|(?:nombre|nb) (?:\w+ )?de pannes",
    "risk": r"\b(?:rpn|ipr|npr|rpz)\b|\brisk (?:prio|pref|score|level|rating|index|number"
    r"|class|rank)"
    r"|^(?:risk|risque|c|cn|s x o|s o d|s x o x d)$|critici[td]|criticality|risikoprio|风险",
    "beta": r"\bbeta\b|effect (?:probab|ratio|share|frac|distrib)|conditional probab"
    r"|repartition .*effets?"
    r"|probabilite (?:d|de l) effet|part de l effet",
    "coverage": r"coverage|couverture|^dc$",
    "safe": r"\bsafe (?:fault|fail|frac)|^safe\b|pannes sures",
    "related": r"safety (?:related|relevant)|\bviolat|lie a la securite",
    "alpha": r"\balpha\b|\bratio\b|distribution|repartition|apportion|part du mode|\bshare\b|^fmd$"
    r"|mode (?:fraction|percent)",
    "lambda_fit": r"\blambda\w?\b|\brate\b|\btaux de (?:def|pan)|^(?:fit"
    r"|fpmh)\b|ausfallrate|故障率|고장률",
    "hours": r"^t$|^(?:operating |mission |exposure )?(?:time|hours|duration)(?: t| h"
    r"| hours)?$|^duree|^temps",
    "quantity": r"^(?:qty|quantity|quantite|qte)$",
    "id": r"^(?:no?|nr|num|numero|number|ref|code|line|ligne|f code|序号|순번|番号)$|\bid\b"
    r"|^(?:\w+ )?(?:mode|item|risk|sl|s|line|fm|sr) (?:number|no|code)$|^identifi",
    "severity": r"^[sg]$|\bsev\b|severi|gravi[td]|gravedad|consequences?$"
    r"|^impact$|bedeutung|znaczenie|严重|심각",
    "detection": r"^(?:d|v|nd)$|\bdet\b|dete[ck]|error signal|entdeckung|wykry|探测|检测|검출",
    "occurrence": r"^[ofpl]$|\b(?:occ|prob|freq)\b|oc+ur+|ocorr|probab|frequen"
    r"|likel[iy]|auftreten|prawdopod|频度|발생",
}
# Among these, the word that comes first names the column.
_TEXTS = {
    "mode": _MODE,
    "cause": r"\bcaus[ea]|mechanis|mecanisme|ursache|przyczyn|原因|원인",
    "effect": r"\bef+e[cik]?t[os]*\b|consequence|\bimpact|\bfolge|fehlerfolge"
    r"|skut[ek]|影响|影響|영향",
    "action": r"\bactions?\b|mitigat|treatment|recommend|recommand|activities|\bacao"
    r"|\bacoes|\baccion"
    r"|(?<!control )(?<!counter )measures?\b|parade|massnahme|compensat|dzialan|措施",
    "control": r"\bcontrol(?:s|es?)?\b|prevention|maitrise|safety mechanism",
}
_NAMES = {
    "designators": r"designators?|\bref ?des\b|^reperes?\b|^references?$",
    "phase": r"\bphases?\b|operati\w+ mode",
    "function": r"fun[ck][ct]i?|fonction|funcao|功能|기능",
    "parent": r"\bparent|\bpere\b|higher (?:assembly|level)|belongs to",
    "item": r"^(?:\w+ ){0,3}(?:items?|article|components?|composants?|componente|device"
    r"|element|bauteil|organe)\b"
    r"|^(?:part|piece)s?(?: name)?$|产品|부품|部品",
    "group": r"sub ?(?:system|assembly)|\bsysteme?\b|\bblock?\b|equipe?ment|assembly"
    r"|ensemble|^module$|^unit$"
    r"|\bprocess|\betap[ae]|\bstep\b|^operation$",
}
_END = re.compile(
    r"\b(?:end|final\w*|global\w*|system\w*|mission|customer|client|vehicle|top)\b|最终"
)
_NEXT = re.compile(r"\b(?:next|higher|superieur)\b")
AFTER = re.compile(
    r"\b(?:new|nouve\w+|after|apres|post|revised|revise\w*|residu\w+|recot\w+|reevalu\w+|re ?rat\w+"
    r"|action results?|results? of actions?|resultats? des? actions?|resulting|mitigated)\b"
)
_FRENCH = re.compile(
    r"defaillance|defaut|gravite|\beffets?\b|frequence|criticite|composant|fonction"
    r"|repartition|duree|\bipr\b"
)
_SCALE = re.compile(r"[(\[]\s*(\d+)\s*(?:-|–|\.\.|to|à|a)\s*(\d+)\b")
_RATE_UNITS = (
    (r"\bfits?\b|(?:10|1?e)\W{0,3}9(?!\d)", 1.0),
    (r"fpmh|(?:10|1?e)\W{0,3}0?6(?!\d)|million", 1e3),
    (r"(?:/|per |par )\s*(?:an|y(?:ea)?r)\b", 1e9 / 8760),
    (r"(?:/|per |par )\s*(?:h|hr|hour|heure)\b|\bh\W?\W?1\b", 1e9),
)


@dataclass(frozen=True, slots=True)
class Label:
    """`in_prose` is the meaning if the column turns out to hold sentences and not figures."""

    meaning: str
    in_prose: str | None = None
    is_weak: bool = False


@lru_cache(maxsize=8192)
def words(text: str) -> str:
    """Return a heading as bare words in lower case: `FailureMode_α` is "failure mode alpha"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tidy(text).replace("(s)", "s")).casefold()
    spaced = re.sub(r"\bfailure(?=[a-z]{3})", "failure ", spaced)
    letters = unicodedata.normalize("NFKD", spaced.translate(_GREEK))
    bare = unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))
    return " ".join(re.sub(r"[\W_]+", " ", bare).split())


_MAY_BE_MODE = re.compile(
    r"(?i)mod[eoi]|fail|fault|probl|fehler|ausfall|awari|faill|faut|pann|模式|故障|고장"
)


def is_mode_heading(cell: object) -> bool:
    if not (isinstance(cell, str) and _MAY_BE_MODE.search(cell)) or cell.rstrip()[-1].isdigit():
        return False
    main = words(_BRACKETS.sub(" ", cell))
    return (
        bool(re.search(f"{_MODE}|{_WEAK_MODE}", main))
        and (read(cell) or Label("")).meaning == "mode"
    )


@lru_cache(maxsize=8192)
def read(heading: str) -> Label | None:
    """A long heading is often a short one, followed by a sentence that explains it."""
    main = words(_BRACKETS.sub(" ", heading.replace("(s)", "s")))
    if known := FMECA.spellings.get(fold(heading)):
        key = known.column.key
        return Label(key, "detection_text" if key == "detection" else None)
    if re.fullmatch(r"(?:\w ){2,}\w", main) and " x " not in main and main != "s o d":
        main = main.replace(" ", "")  # written down a narrow column, or as R.P.N.
    if len(main.split()) > 12:
        main = " ".join(words(re.split(r"[\n:.?(]", heading.strip())[0]).split()[:6])
    inside = [words(found) for found in _BRACKETS.findall(heading)]
    if symbol := next((word for word in inside if word in ("alpha", "beta", "cm", "cr")), None):
        return Label(symbol)
    if re.search(_NOT_A_COLUMN, main) and not re.search(r"^(?:sev|occ|det|risk)\w* rank", main):
        return None
    short = re.sub(
        r"\b(?:rating|ranking|score|initial\w*|before|avant|pre|note|indice)\b|\d+",
        "",
        AFTER.sub("", main),
    )
    candidates = [main, " ".join(short.split()), *(word for word in inside if len(word) < 4)]
    return next(filter(None, (_label(text, "/" in heading) for text in candidates if text)), None)


def _label(text: str, has_slash: bool) -> Label | None:
    found = {key: match.start() for key, rule in _TEXTS.items() if (match := re.search(rule, text))}
    prose = min(found, key=lambda key: found[key], default=None)
    if "safety mechanism" in text:
        prose = "control"
    if prose == "effect" and not text.startswith("local"):
        prose = "end_effect" if _END.search(text) else "ignore" if _NEXT.search(text) else prose
    if figure := next((key for key, rule in _FIGURES.items() if re.search(rule, text)), None):
        return Label(figure, "detection_text" if figure == "detection" else prose)
    if prose:
        return Label(prose)
    if re.search(_WEAK_MODE, text):
        return Label("mode", is_weak=True)
    if text in ("class", "classe", "category", "categorie"):
        return Label("severity_class", is_weak=True)
    names = [key for key, rule in _NAMES.items() if re.search(rule, text)]
    if "function" in names and "item" in names and has_slash:
        return Label("item")
    if names:
        return Label("item", is_weak=True) if names[0] == "group" else Label(names[0])
    return None


def is_french(heading: str) -> bool:
    return bool(_FRENCH.search(words(heading)))


def stated_scale(text: str) -> tuple[float, float] | None:
    """Return the ends of a scale written as in `Severity (1-10)`."""
    match = _SCALE.search(text)
    return (float(match[1]), float(match[2])) if match and int(match[1]) < int(match[2]) else None


def unit_scale(meaning: str, heading: str) -> float | None:
    """Return what turns a column's figures into FIT or hours, if its heading names a unit."""
    if meaning == "hours":
        units = (HOURS.conversion(word) for word in words(heading).split()[:0:-1] if word != "s")
        return next((unit[0] for unit in units if unit), None)
    text = unicodedata.normalize("NFKC", heading).casefold().replace("_", " ")
    return next((scale for rule, scale in _RATE_UNITS if re.search(rule, text)), None)
