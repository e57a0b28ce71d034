"""A campaign of accelerated tests, pooled by mechanism."""

from __future__ import annotations

from dataclasses import dataclass

from xlrel.analyses.forms.form import Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.profile.reading import choose_profile
from xlrel.analyses.testplans.campaign_columns import SETTINGS, TESTS
from xlrel.engine import testplans
from xlrel.engine.fides import LifeProfile
from xlrel.engine.fides.profile import YEAR_HOURS
from xlrel.engine.testplans import campaign
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError
from xlrel.functions import acceleration
from xlrel.language import NOTHING, Text
from xlrel.presentation import Chart
from xlrel.words import fold
from xlrel.workbook.tables import Record, read_each


class _Cells(dict[str, float]):
    """The numbers of a row or of the settings. One that is asked for and blank is an error."""

    def __init__(self, record: Record, sheet: Filled | None = None) -> None:
        numeric = (key for key in record.filled() if record.table.kind[key].bounds)
        super().__init__({key: record.needed(key) for key in numeric})
        self.record, self.sheet = record, sheet

    def __missing__(self, key: str) -> float:
        if key == "cycle_hours":
            return self["hours"] / self["cycles"]
        if key == "grms":
            return self["stress"]
        return self.sheet.number(key) if self.sheet else self.record.needed(key)


@dataclass(frozen=True)
class _Test:
    mechanism: str | Text
    law: str
    cells: _Cells
    factor: float
    hours: float
    failures: float


def _read(sheet: Filled) -> list[_Test]:
    use, names = _Cells(sheet.settings, sheet), list[str]()

    def read(record: Record) -> _Test:
        law, cells = record.choice("law"), _Cells(record)
        if law is None:
            raise record.blank("law", NOTHING)
        names.extend(filter(None, [record.text("mechanism")]))
        factor = campaign.factor(law, cells, use)
        length = (
            cells["cycles"] * YEAR_HOURS / use["cycles"]
            if law in campaign.BY_CYCLE
            else cells["hours"]
        )
        if law == "arrhenius" and "voltage" in cells and "exponent" not in cells:
            sheet.say(
                "note",
                "default_applied",
                Text(
                    "Voltage accelerates by exp(1 × the gap in volts) where the exponent is blank.",
                    "La tension accélère de exp(1 × l'écart en volts) là où l'exposant est vide.",
                ),
            )
        if law == "norris_landzberg":
            sheet.adopt([acceleration.TIN_LEAD])
        mechanism = names[-1] if names else campaign.TEST_LAWS.labels[law]
        return _Test(
            mechanism, law, cells, factor, cells["units"] * length * factor, cells["failures"]
        )

    sheet.needed_table()
    return read_each(sheet.records, read)


def _solve(sheet: Filled, results: Results) -> None:
    tests, confidence = _read(sheet), sheet.number("confidence", 0.6)
    pools: dict[object, list[_Test]] = {}
    for test in tests:
        pools.setdefault(
            fold(test.mechanism) if isinstance(test.mechanism, str) else test.mechanism, []
        ).append(test)
    rows: list[tuple[str | Text, float | None, float | None, float, float]] = []
    for pool in pools.values():
        hours, failures = sum(test.hours for test in pool), sum(test.failures for test in pool)
        bound = float(testplans.lambda_upper_fit(hours, failures, confidence))
        rows.append((pool[0].mechanism, hours, failures, FIT_HOURS * failures / hours, bound))
    if sheet.optional("field") is not None:
        esd = float(testplans.esd_lambda_fit(sheet.number("field"), sheet.number("threshold")))
        rows.append(
            (Text("Electrostatic discharge", "Décharges électrostatiques"), None, None, esd, esd)
        )
    total = sum(row[4] for row in rows)
    note = Text(
        "The sum of each mechanism's bound at {level} %, which is cautious.",
        "La somme des bornes à {level} % de chaque mécanisme, ce qui est prudent.",
    )
    results.figure("rate_one_sided", total, note.format(level=100 * confidence))
    results.figure("mtbf_one_sided", FIT_HOURS / total)
    results.figure(
        "rate",
        sum(row[3] for row in rows),
        Text("The sum of the point estimates.", "La somme des estimations ponctuelles."),
    )
    title = Text("By mechanism", "Par mécanisme")
    listing = results.listing(
        "mechanisms",
        title,
        ["mechanism", "equivalent_hours", "failures", "rate", "rate_one_sided"],
        rows,
    )
    results.charts.append(Chart("bar", title, listing, "mechanism", ["rate", "rate_one_sided"]))
    columns = ["mechanism", "equivalent_hours", "failures", "factor"]
    each: list[list[object]] = [
        [test.mechanism, test.hours, test.failures, test.factor] for test in tests
    ]
    if (life := sheet.optional("life")) is not None:
        profile, rise = _profile(sheet, results), sheet.number("rise", 0.0)
        columns += ["needed_hours", "needed_cycles", "life_covered"]
        each = [
            row + _sized(sheet, test, profile, life, rise)
            for row, test in zip(each, tests, strict=True)
        ]
    results.listing("tests", Text("By test", "Par essai"), columns, each)


def _profile(sheet: Filled, results: Results) -> LifeProfile:
    chosen = sheet.workspace.get(choose_profile)
    if chosen is None or (chosen.is_default and chosen.place is None):
        cause = Text(
            "there is no sound life profile to stand for. Add one, or give --profile.",
            "il n'y a pas de profil de vie utilisable. Ajoutez-en un, ou donnez --profile.",
        )
        raise InputError("missing_input", cause, sheet.place("life"))
    results.lines.append(
        Text("Life profile: {name}.", "Profil de vie : {name}.").format(name=chosen.name)
    )
    return chosen.profile


def _sized(
    sheet: Filled, test: _Test, profile: LifeProfile, life: float, rise: float
) -> list[object]:
    cells, nothing = test.cells, list[object]([None] * 3)
    if test.law not in campaign.FIDES_STRESS:
        return nothing
    try:
        hours = campaign.hours_for_profile(
            profile, campaign.FIDES_STRESS[test.law], life, cells, abs(cells.get("ea", 0)), rise
        )
        cycles = hours / cells["cycle_hours"] if test.law in campaign.BY_CYCLE else None
        return [hours, cycles, cells["hours"] / hours if hours else None]
    except InputError as error:
        text = Text(
            "This test is not sized for the life profile:",
            "Cet essai n'est pas dimensionné pour le profil de vie :",
        )
        sheet.workspace.say(
            "warning", error.code, text + error.cause, error.place or cells.record.place()
        )
        return nothing


FORM = Form(
    "campaign",
    "xlrel Campaign",
    Text("Campaign", "Campagne"),
    Text("Campaign of accelerated tests", "Campagne d'essais accélérés"),
    acceleration.CATEGORY,
    SETTINGS,
    _solve,
    TESTS,
    claims=lambda table: True,
)
