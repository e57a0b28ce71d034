"""The findings of a reviewed FMEA."""

from __future__ import annotations

import math
import re

from xlrel.analyses.fmea.ratings import Rating, Scale, own_effect
from xlrel.analyses.fmea.review import Review, Reviewed
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fmeca.names import same, says_none
from xlrel.functions.fmeca_sheet import labels
from xlrel.functions.fmeca_sheet.cells import number_in
from xlrel.functions.fmeca_sheet.layout import Section, Taken, at
from xlrel.functions.fmeca_sheet.quantities import is_quantitative
from xlrel.language import Text, listing

_MISMATCH = Text(
    "{heading} is {typed}, but {ratings} makes {product}, which is used. Correct one of them.",
    "{heading} vaut {typed}, mais {ratings} fait {product}, qui est retenu. Corrigez l'un ou "
    "l'autre.",
)
_OWN_RULE = Text(
    "It is not the product of the ratings: it is shown as the sheet's own risk, and not checked.",
    "Ce n'est pas le produit des cotations : il est montré comme le risque de la feuille, sans "
    "contrôle.",
)
_NO_ACTION = Text(
    '"{mode}" is critical ({reasons}) and has no action. Give it one.',
    "« {mode} » est critique ({reasons}) et n'a pas d'action. Donnez-lui-en une.",
)
_UNDETECTED = Text(
    '"{mode}" is severe ({severity}) and nothing detects it. Say how it is noticed.',
    "« {mode} » est grave ({severity}) et rien ne le détecte. Dites comment il est décelé.",
)
_TWO_SEVERITIES = Text(
    'The effect "{effect}" has the severity {here} here, and {there} in row {row}. Give it one.',
    "L'effet « {effect} » a la gravité {here} ici, et {there} en ligne {row}. Donnez-lui-en une "
    "seule.",
)


def check(found: Review, workspace: Workspace) -> None:
    for section in found.sheet.sections:
        modes = [mode for mode in found.modes if mode.entry.section is section]
        for column in (*section.of.get("risk", ()), *section.of.get("risk_after", ())):
            _typed_risks(found, section, column, modes, workspace)
    _actions(found, workspace)
    _detections(found, workspace)
    _severities(found, workspace)
    _remarks(found, workspace)


def _typed_risks(
    found: Review, section: Section, column: Taken, modes: list[Reviewed], workspace: Workspace
) -> None:
    """The values tell whether the column is S × O × D, S × O, or a rule of the user's own."""
    ratings, typed = found.ratings, []
    for mode in modes:
        judged = mode.after if column.meaning == "risk_after" else mode.before
        number = number_in(at(mode.entry.cells, column.index))
        is_formula = (mode.entry.row + 1, column.index + 1) in found.sheet.formulas
        if judged and judged.rpn is not None and number is not None and (number or not is_formula):
            typed.append((mode, judged.ratings, number, is_formula))
    matches = {
        factors: [
            math.isclose(ratings.product(three, factors) or 0, number, rel_tol=1e-6)
            for _, three, number, _ in typed
        ]
        for factors in range(ratings.factors, 1, -1)
    }
    factors = max(matches, key=lambda count: sum(matches[count]))
    says_rpn = re.search(r"\b(?:rpn|ipr|npr|rpz)\b", labels.words(column.whole))
    has_own_factor = any(
        c.label and c.label.meaning == "detection" and c.is_doubtful for c in section.columns
    )
    typed_rpn = says_rpn and not has_own_factor and not any(row[3] for row in typed)
    if 2 * sum(matches[factors]) < len(typed) and not typed_rpn:
        column.reason = _OWN_RULE
        workspace.say(
            "note",
            "own_formula",
            Text("{heading}:", "{heading} :").format(heading=column.heading) + _OWN_RULE,
            section.place(column),
        )
        return
    if factors < ratings.factors:
        column.reason = Text("It is severity × occurrence.", "C'est gravité × occurrence.")
    for (mode, three, number, _), is_right in zip(typed, matches[factors], strict=True):
        if not is_right:
            shown = " × ".join(f"{rating.figure:g}" for rating in three[:factors] if rating)
            text = _MISMATCH.format(
                heading=column.heading,
                typed=number,
                ratings=shown,
                product=ratings.product(three, factors),
            )
            workspace.say(
                "warning", "rpn_mismatch", text, section.grid.place(mode.entry.row, column.index)
            )


def _actions(found: Review, workspace: Workspace) -> None:
    critical = [mode for mode in found.modes if mode.before.reasons]
    meaning = next((m for m in ("action", "control") if found.sheet.has(m)), None)
    if meaning is None and critical and not is_quantitative(found.sheet):
        text = Text(
            "Critical modes: {count}, and the sheet has no column for actions. Add one.",
            "Modes critiques : {count}, et la feuille n'a pas de colonne d'actions. Ajoutez-en "
            "une.",
        )
        workspace.say(
            "warning", "action_missing", text.format(count=len(critical)), critical[0].entry.place()
        )
    for mode in critical if meaning else []:
        if all(map(says_none, mode.entry.text(meaning or "").split("; "))):
            text = _NO_ACTION.format(
                mode=mode.entry.names["mode"], reasons=listing(mode.before.reasons)
            )
            workspace.say("warning", "action_missing", text, mode.entry.place(meaning or ""))


def _is_severe(severity: Rating, scale: Scale) -> bool:
    if scale.kind == "number":
        return severity.rank >= (0.9 if scale.top >= 10 else 0.75) * scale.top
    return severity.rank >= (5 if scale.has_letters else 3)


def _detections(found: Review, workspace: Workspace) -> None:
    scales, described = found.ratings.scales, found.sheet.fills("detection_text")
    for mode in found.modes:
        severity, occurrence, detection = mode.before.ratings
        if not (severity and _is_severe(severity, scales["severity"])):
            continue
        rated = scales["detection"].kind == "number"
        unsaid = (described or (not rated and found.sheet.has("detection_text"))) and says_none(
            mode.entry.text("detection_text")
        )
        blind = rated and (
            detection.rank >= scales["detection"].top if detection else occurrence and not described
        )
        if unsaid or blind:
            text = _UNDETECTED.format(mode=mode.entry.names["mode"], severity=severity.shown)
            workspace.say(
                "warning",
                "detection_missing",
                text,
                mode.entry.place("detection_text" if unsaid else "detection"),
            )


def _severities(found: Review, workspace: Workspace) -> None:
    first: dict[tuple[str, str], tuple[Rating, int]] = {}
    for mode in found.modes:
        entry, severity = mode.entry, mode.before.ratings[0]
        if severity and not says_none(effect := own_effect(entry)):
            earlier, row = first.setdefault(
                (entry.names["phase"], same(effect)), (severity, entry.row)
            )
            if earlier.rank != severity.rank:
                text = _TWO_SEVERITIES.format(
                    effect=effect[:80], here=severity.shown, there=earlier.shown, row=row + 1
                )
                meaning = "severity" if "severity" in entry.section.of else "severity_class"
                workspace.say("warning", "severity_conflict", text, entry.place(meaning))


def _remarks(found: Review, workspace: Workspace) -> None:
    sheet, scales, start = found.sheet, found.ratings.scales, found.modes[0].entry
    used = [n for n, scale in enumerate(scales.values()) if scale.kind != "none"]
    if unrated := [m.entry for m in found.modes if not all(m.before.ratings[n] for n in used)]:
        text = Text(
            "Modes that are not fully rated, and so have no RPN: rows {rows}.",
            "Modes dont la cotation est incomplète, et qui n'ont donc pas d'IPR : lignes {rows}.",
        )
        workspace.say(
            "warning",
            "mode_unrated",
            text.format(rows=listing((e.row + 1 for e in unrated), 12)),
            unrated[0].place(),
        )
    if found.is_default_threshold:
        text = Text(
            'No threshold is set, so 100 is used. Write "RPN threshold" and yours above the table, '
            "or "
            "give --threshold.",
            "Aucun seuil n'est fixé : 100 est utilisé. Écrivez « Seuil de criticité » et le vôtre "
            "au-dessus du tableau, ou donnez --threshold.",
        )
        workspace.say("note", "default_applied", text, start.place("risk"))
    for name, scale in scales.items():
        if scale.has_letters:
            text = Text(
                "Letters are ranked with A as the worst. If yours run the other way, give each its "
                "figure in a mapping sheet.",
                "Les lettres sont classées avec A pour la pire. Si les vôtres vont dans l'autre "
                "sens, donnez à chacune son chiffre dans une feuille de correspondance.",
            )
            workspace.say("warning", "column_ambiguous", text, start.place(name))
    if sheet.fills("lambda_fit") and not is_quantitative(sheet):
        text = Text(
            "The failure rates are remarks and not numbers, so they are not added up.",
            "Les taux de défaillance sont des remarques et non des nombres : ils ne sont pas "
            "additionnés.",
        )
        workspace.say("note", "input_ignored", text, start.place("lambda_fit"))
