"""A form is declared once: its template, its reading and its result sheet follow from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from xlrel.analyses.forms.results import Results
from xlrel.analyses.workspace import Workspace
from xlrel.findings import InputError, Level, Place, Remark
from xlrel.language import Text
from xlrel.limits import DEFAULT_SEED
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Column, Record, Table, TableKind
from xlrel.workbook.tables.records import ENTER_IT
from xlrel.workbook.tables.template import Content

OF_THE_COURSE = Text("Example from the Framatech course.", "Exemple du cours Framatech.")


@dataclass(frozen=True)
class Example:
    """A template's filling. Each row gives the `keys` in order."""

    origin: Text
    settings: Mapping[str, Content]
    keys: Sequence[str] = ()
    rows: Sequence[Sequence[Content]] = ()


@dataclass(frozen=True, eq=False)
class Form:
    """A sheet is this form if it bears its `title`.

    So is one with all the labels of `signature`, or a table that `claims` accepts, unless the
    workbook calls the functions of `category`: its author is then doing the work in formulas.
    """

    kind: str
    page: str
    name: Text
    title: Text
    category: str
    settings: tuple[Column, ...]
    solve: Callable[[Filled, Results], None]
    table: TableKind | None = None
    signature: tuple[str, ...] = ()
    claims: Callable[[Table], bool] | None = None
    keys: tuple[str, ...] = ()  # of the JSON, that are null rather than absent
    labels: TableKind = field(init=False)

    def __post_init__(self) -> None:
        name = Text("{name}: settings", "{name} : réglages").format(name=self.name)
        object.__setattr__(self, "labels", TableKind(name, self.settings))


@dataclass(eq=False)
class Filled:
    """A form on one of the user's sheets. Each default that it applies is reported."""

    form: Form
    workspace: Workspace
    sheet: str
    settings: Record
    table: Table | None
    siblings: Sequence[Filled] = field(default=(), repr=False)
    outcome: tuple[Results, InputError | None] | None = None

    @property
    def records(self) -> list[Record]:
        return [r for r in self.table.records if not r.is_total] if self.table else []

    @property
    def is_blank(self) -> bool:
        return not (self.records or self.settings.filled())

    def place(self, key: str | None = None) -> Place:
        """Return a setting's cell, or else that of the table's first heading."""
        if key in self.settings.header.headings or self.table is None:
            return self.settings.place(key) or Place(self.sheet, "A1")
        header = self.table.header
        return Record(self.table, header, header.row).place() or Place(self.sheet, "A1")

    def needed_table(self) -> Table:
        if self.table is None or not self.table.records:
            cause = Text(
                "the table has no rows. Fill it in, or clear the settings.",
                "le tableau n'a pas de lignes. Remplissez-le, ou videz les réglages.",
            )
            raise InputError("too_little_data", cause)
        return self.table

    def optional(self, key: str) -> float | None:
        return self.settings.number(key)

    def number(self, key: str, default: float | None = None) -> float:
        """With no default, the setting is required."""
        if (value := self.optional(key)) is not None:
            return value
        if default is None:
            raise self.lacks(key)
        self.note_default(key, default)
        return default

    def lacks(self, key: str) -> InputError:
        if key in self.settings.header.headings:
            return self.settings.blank(key, ENTER_IT)
        cause = Text(
            'add a row above the table with "{label}", and its value to the right.',
            "ajoutez au-dessus du tableau une ligne « {label} », avec sa valeur à droite.",
        )
        return InputError(
            "missing_input", cause.format(label=self.form.labels[key].heading), self.place()
        )

    def choice(self, key: str, default: str) -> str:
        if (word := self.settings.choice(key)) is not None:
            return word
        words = self.form.labels[key].holds
        assert isinstance(words, Vocabulary)
        self.note_default(key, words.labels[default])
        return default

    @property
    def seed(self) -> int:
        given = self.optional("seed")
        return DEFAULT_SEED if given is None else int(given)

    def note_default(self, key: str, value: object) -> None:
        text = Text(
            "{label} is not given: its default, {value}, is used.",
            "{label} n'est pas renseigné : sa valeur par défaut, {value}, est utilisée.",
        )
        self.say(
            "note",
            "default_applied",
            text.format(label=self.form.labels[key].heading, value=value),
            key,
        )

    def say(self, level: Level, code: str, text: Text, key: str | None = None) -> None:
        self.adopt([Remark(level, code, text, self.place(key))])

    def adopt(self, remarks: Sequence[Remark]) -> None:
        for remark in remarks:
            said = Remark(
                remark.level, remark.code, remark.text.capitalised(), remark.place or self.place()
            )
            if said not in self.workspace.remarks[-50:]:
                self.workspace.remarks.append(said)
