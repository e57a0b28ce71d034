"""Judges each mode of an FMEA: its RPN, its priority, and whether it is critical."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from xlrel.analyses.fmea.mapping import THRESHOLD
from xlrel.analyses.fmea.ratings import Ratings, Three, read_ratings
from xlrel.analyses.fmea.reading import setting
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fmeca import action_priority, ecss_probability_number
from xlrel.engine.fmeca.ratings import CATASTROPHIC, CRITICAL_NUMBER
from xlrel.functions.fmeca_sheet import labels
from xlrel.functions.fmeca_sheet.entries import Entry, Worksheet
from xlrel.language import Text

# The middle one of the three thresholds that Framatech's course quotes.
DEFAULT_THRESHOLD = 100.0

_HIGH_RISK = re.compile(
    r"(?:very |tres )?(?:high|elevee?|forte?)|extreme|critical|critique|[iu]nac+eptable|intolerable"
)
_ABOVE = Text("RPN above the threshold", "IPR au-dessus du seuil")
_PRIORITY = Text("high action priority", "priorité d'action haute")
_CATASTROPHIC = Text("catastrophic", "catastrophique")
_ECSS = Text("ECSS number of 6 or more", "nombre ECSS de 6 ou plus")
_OWN = Text("the sheet's own risk level", "niveau de risque de la feuille")


@dataclass(slots=True)
class Judgement:
    """`reasons` say why the mode is critical, and are empty if it is not."""

    ratings: Three
    rpn: float | None = None
    priority: str | None = None
    ecss: float | None = None
    reasons: list[Text] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Reviewed:
    entry: Entry
    before: Judgement
    after: Judgement | None

    @property
    def label(self) -> str:
        return self.entry.text("id") or f"#{self.entry.row + 1}"

    @property
    def item(self) -> str:
        names = self.entry.names
        return names["item"] or names["function"] or names["parent"]

    @property
    def weight(self) -> tuple[float, ...]:
        """Sorts the worst modes last."""
        severity, occurrence = (rating.rank if rating else -1 for rating in self.before.ratings[:2])
        return self.before.rpn or 0, self.before.ecss or 0, severity, occurrence


@dataclass
class Review:
    sheet: Worksheet
    ratings: Ratings
    threshold: float | None = None
    is_default_threshold: bool = False
    modes: list[Reviewed] = field(default_factory=list)

    @property
    def is_on_tens(self) -> bool:
        return all(s.kind == "number" and s.top == 10 for s in self.ratings.scales.values())


def review(sheet: Worksheet, workspace: Workspace) -> Review:
    found = Review(sheet, read_ratings(sheet, workspace))
    given = setting(THRESHOLD, [sheet], workspace)
    found.threshold = workspace.request.threshold
    if found.threshold is None and given:
        found.threshold = given[0]
    if found.threshold is None and found.is_on_tens:
        found.threshold, found.is_default_threshold = DEFAULT_THRESHOLD, True
    judge = _Judge(found)
    for entry, before in found.ratings.before.items():
        after = found.ratings.after.get(entry)
        found.modes.append(
            Reviewed(entry, judge(before, entry), judge(after, None) if after else None)
        )
    return found


class _Judge:
    def __init__(self, found: Review) -> None:
        self.review = found
        self.on_tens = found.is_on_tens
        self.four_severities, self.four_occurrences = (self._has_four_levels(n) for n in (0, 1))
        self.severity_kind, self.occurrence_kind = (
            s.kind for s in list(found.ratings.scales.values())[:2]
        )

    def _has_four_levels(self, index: int) -> bool:
        ratings = self.review.ratings
        scale = list(ratings.scales.values())[index]
        if scale.kind != "word":
            return scale.top == 4
        ranks = {rating.rank for three in ratings.before.values() if (rating := three[index])}
        return not scale.has_letters and ranks <= {1, 2, 3, 4}

    def __call__(self, three: Three, entry: Entry | None) -> Judgement:
        ratings, threshold = self.review.ratings, self.review.threshold
        judged = Judgement(three, ratings.product(three))
        severity, occurrence, _ = three
        if self.on_tens and judged.rpn is not None:
            ranks = [rating.rank for rating in three if rating]
            if all(1 <= rank <= 10 and rank.is_integer() for rank in ranks):
                judged.priority = action_priority(*ranks)
        if severity and occurrence and self.four_severities and severity.rank in (1, 2, 3, 4):
            if self.occurrence_kind == "probability":
                judged.ecss = float(severity.rank * ecss_probability_number(occurrence.rank))
            elif self.four_occurrences and occurrence.rank in (1, 2, 3, 4):
                judged.ecss = float(severity.rank * occurrence.rank)

        # The criteria of ECSS are for two ratings, and give way to the user's own threshold.
        by_ecss = ratings.factors == 2 and (threshold is None or judged.rpn is None)
        by_words = self.severity_kind == "word" and not ratings.scales["severity"].has_letters
        own = entry.cell("risk") if entry else None
        tests = {
            _ABOVE: threshold is not None and (judged.rpn or 0) > threshold,
            _PRIORITY: judged.priority == "H",
            _CATASTROPHIC: by_ecss
            and (self.four_severities or by_words)
            and severity
            and severity.rank == CATASTROPHIC,
            _ECSS: by_ecss and (judged.ecss or 0) >= CRITICAL_NUMBER,
            _OWN: isinstance(own, str) and _HIGH_RISK.fullmatch(labels.words(own)),
        }
        judged.reasons = [reason for reason, holds in tests.items() if holds]
        return judged
