"""A report as sections of pages, and its HTML."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.resources import files

from xlrel.language import Language, Text, spell
from xlrel.presentation import Page, Toned, printable, shown
from xlrel.report.charts import chart_svg
from xlrel.report.drawings import Drawing

MOST_ROWS = 2000


@dataclass(frozen=True)
class Section:
    """`drawings` go with the pages of those names."""

    title: Text
    paragraphs: Sequence[Text] = ()
    pages: Sequence[Page] = ()
    drawings: Mapping[str, Drawing] = field(default_factory=dict)


def html(
    title: Text,
    identity: Sequence[tuple[Text, str]],
    sections: Sequence[Section],
    language: Language,
) -> str:
    """Everything that a user typed is escaped, and the page may load and run nothing."""
    import jinja2

    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    template = environment.from_string(
        files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    )
    return template.render(
        title=title,
        identity=identity,
        sections=sections,
        language=language,
        most_rows=MOST_ROWS,
        say=partial(spell, language=language),
        show=partial(shown, language=language),
        tone=lambda item: item.tone if isinstance(item, Toned) else "",
        svg=partial(chart_svg, language=language),
        more=lambda count: (
            Text("And {n} more rows, in the workbook.", "Et {n} lignes de plus, dans le classeur.")
            .format(n=count)
            .render(language)
        ),
    )
