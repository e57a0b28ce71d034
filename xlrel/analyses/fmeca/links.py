"""Takes a blank λ from the workbook's prediction, by designator."""

from __future__ import annotations

from dataclasses import replace

from xlrel.analyses.prediction.lines import Line
from xlrel.analyses.prediction.rating import rate_study
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fmeca.names import same
from xlrel.engine.parts.designators import compact, expand, looks_like_designators
from xlrel.findings import InputError
from xlrel.functions.fmeca_sheet.entries import Entry
from xlrel.functions.fmeca_sheet.quantities import Quantified
from xlrel.language import Text, listing

Part = tuple[Line, str]


def names_of(line: Line) -> list[str]:
    return line.designators or [line.label]


class PartsIndex:
    def __init__(self, lines: list[Line]) -> None:
        self.by_name: dict[str, list[Part]] = {}
        self.by_assembly: dict[str, list[Part]] = {}
        for line in lines:
            for name in names_of(line) if line.status != "uncounted" else []:
                self.by_name.setdefault(same(name), []).append((line, name))
                self.by_assembly.setdefault(same(line.assembly), []).append((line, name))

    def find(self, text: str, parent: str) -> list[Part]:
        """An item is a part, a list of parts such as `Diodes D11 to D16`, or an assembly."""
        if same(text) in self.by_assembly and same(text) not in self.by_name:
            return self.by_assembly[same(text)]
        names = (
            [text]
            if same(text) in self.by_name
            else [
                n
                for n in expand(text.replace("(", " ").replace(")", " "))
                if looks_like_designators(n)
            ]
        )
        if not any(same(name) in self.by_name for name in names):
            return []
        return [part for name in dict.fromkeys(names) for part in self._named(name, parent)]

    def _named(self, name: str, parent: str) -> list[Part]:
        parts = self.by_name.get(same(name), [])
        own = [part for part in parts if same(part[0].assembly) == same(parent)] or parts
        if len({line.assembly for line, _ in own}) == 1:
            return own
        cause = (
            Text(
                "{name} is in several assemblies of the parts list. Make one of them its parent, "
                "or enter λ.",
                "{name} est dans plusieurs ensembles de la nomenclature. Faites de l'un d'eux son "
                "parent, ou saisissez λ.",
            )
            if own
            else Text(
                "{name} is not in the parts list. Correct it, or enter λ.",
                "{name} n'est pas dans la nomenclature. Corrigez-le, ou saisissez λ.",
            )
        )
        raise InputError("missing_input", cause.format(name=name))


def link(found: Quantified, workspace: Workspace) -> None:
    """Fill in the λ of each part that has none. A part that has none there either is reported."""
    study = workspace.get(rate_study)
    if study is None:
        return
    catalogue, parents = (
        PartsIndex(study.lines),
        {same(row.parent) for row in found.rows if same(row.parent) != same(row.item)},
    )
    groups: dict[tuple[str, ...], list[int]] = {}
    for number, row in enumerate(found.rows):
        if same(row.item) not in parents:
            groups.setdefault(
                tuple(map(same, (row.function, row.phase, row.parent, row.item))), []
            ).append(number)
    covered: set[Part] = set()
    linked: list[Entry] = []
    for numbers in groups.values():
        row, entries = found.rows[numbers[0]], [found.entries[number] for number in numbers]
        is_blank = all(found.rows[n].lambda_fit is None for n in numbers) and not any(
            (e, "lambda_fit") in found.unreadable for e in entries
        )
        try:
            parts = catalogue.find(
                next(filter(None, (e.text("designators") for e in entries)), row.item), row.parent
            )
        except InputError as error:
            if is_blank:
                found.fail(entries[0], "lambda_fit", error)
            continue
        covered.update(parts)
        if not (is_blank and parts):
            continue
        if unrated := [name for line, name in parts if line.status == "unrated"]:
            text = Text(
                "{names}: unrated in the prediction, and so left out here too. Rate it there, or "
                "enter λ.",
                "{names} : non calculé dans la prévision, et donc absent ici aussi. Calculez-le "
                "là-bas, ou saisissez λ.",
            )
            workspace.say(
                "warning",
                "part_unrated",
                text.format(names=compact(unrated, 6)),
                entries[0].place("lambda_fit"),
            )
            found.unreadable.add((entries[0], "lambda_fit"))
        else:
            found.rows[numbers[0]] = replace(
                row, lambda_fit=sum(line.fit / len(names_of(line)) for line, _ in parts)
            )
            linked.append(entries[0])
    if linked:
        _report(
            linked,
            [p for parts in catalogue.by_name.values() for p in parts if p not in covered],
            workspace,
        )


def _report(linked: list[Entry], uncovered: list[Part], workspace: Workspace) -> None:
    text = Text(
        "λ comes from the prediction for: {names}.", "λ vient de la prévision pour : {names}."
    )
    workspace.say(
        "note",
        "rate_linked",
        text.format(names=listing((e.names["item"] for e in linked), 8)),
        linked[0].place("lambda_fit"),
    )
    if rated := [(line, name) for line, name in uncovered if line.status == "rated"]:
        text = Text(
            "Parts of the prediction that the FMECA does not have: {names}. Add their modes.",
            "Composants de la prévision absents de l'AMDEC : {names}. Ajoutez leurs modes.",
        ).format(names=compact([name for _, name in rated], 10))
        workspace.say("warning", "part_uncovered", text, rated[0][0].place)
