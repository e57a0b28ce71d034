"""The handbook's tables, and the trail of the rows that a rate has used."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

from xlrel.engine.data import data_rows
from xlrel.engine.fides.coefficients import Origin
from xlrel.findings import InputError, Remark
from xlrel.language import Text
from xlrel.words import Vocabulary

Row = dict[str, str]

# The handbook's rates are per million hours.
FIT_PER_RATE = 1000.0
_FRENCH = (
    "Sol, favorable|Sol, fixe|Sol, mobile|Naval, abrité|Naval, non abrité|Avion de transport, "
    "habité|Avion de combat, habité|"
    "Avion de transport, non habité|Avion de combat, non habité|Hélicoptère|Espace, en "
    "vol|Missile, en vol|Missile, lancement|Canon, tir"
)


def table(name: str) -> tuple[Row, ...]:
    return data_rows(__package__, f"{name}.csv")


ENVIRONMENTS = Vocabulary(
    "environments",
    Text("MIL-HDBK-217 environment", "environnement MIL-HDBK-217"),
    {
        row["code"]: Text(f"{row['code']}: {row['name']}", f"{row['code']} : {fr}")
        for row, fr in zip(table("environments"), _FRENCH.split("|"), strict=True)
    },
    {
        row["code"]: [row["name"], fr]
        for row, fr in zip(table("environments"), _FRENCH.split("|"), strict=True)
    },
)
COUNT_ROWS = {row["id"]: row for row in table("parts_count_rates")}
STRESS_ROWS = {row["id"]: row for row in table("stress_parts")}
PARTS = Vocabulary(
    "mil_parts",
    Text("MIL-HDBK-217 part", "composant MIL-HDBK-217"),
    {key: Text(row["part"], row["fr"]) for key, row in COUNT_ROWS.items()}
    | {
        key: Text(row["en"], row["fr"]) for key, row in STRESS_ROWS.items() if key not in COUNT_ROWS
    },
)


def usual_ambient_degc(environment: str) -> float:
    """Return the ambient temperature that the parts count assumes."""
    return float(matching("environments", code=environment)[0]["parts_count_ambient_temp_c"])


@cache
def matching(name: str, **keys: str) -> list[Row]:
    return [row for row in table(name) if all(row[key] == value for key, value in keys.items())]


@dataclass
class Trail:
    origins: list[Origin] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def read(self, name: str, row: Row, *columns: str, disputed: bool | None = None) -> list[float]:
        """An empty cell reads as 0: it is an exponent, whose factor is then 1."""
        keys = [(key, value) for key, value in list(row.items())[:2] if key not in columns]
        is_disputed = bool(row["disputed"]) if disputed is None else disputed
        self.origins.append(
            Origin(
                name,
                (*keys, *((c, row[c]) for c in columns)),
                row["edition"],
                row["origin"],
                is_disputed,
            )
        )
        if is_disputed:
            self.dispute(Text(name, name))
        return [float(row[column] or 0) for column in columns]

    def dispute(self, subject: Text) -> None:
        text = Text(
            "The transcriptions of MIL-HDBK-217F disagree on a figure used here ({subject}). "
            "Check it in the handbook.",
            "Les transcriptions du MIL-HDBK-217F divergent sur un chiffre utilisé ici "
            "({subject}). Vérifiez-le dans le document.",
        )
        self.remarks.append(Remark("warning", "disputed_coefficient", text.format(subject=subject)))

    def band(self, name: str, rows: list[Row], limit: str, column: str, value: float) -> float:
        """Return the figure of the first band that holds the value. No model goes past its last."""
        row = next((row for row in rows if not row[limit] or value <= float(row[limit])), None)
        if row is None:
            cause = Text(
                "{value} is beyond the handbook's table, which ends at {last}.",
                "{value} dépasse la table du document, qui s'arrête à {last}.",
            )
            raise InputError(
                "not_in_tables", cause.format(value=float(value), last=rows[-1][limit])
            )
        return self.read(name, row, limit, column)[1]

    def in_environment(
        self, name: str, row: Row, environment: str, disputed: bool | None = None
    ) -> float:
        if not row[environment]:
            cause = Text(
                "the handbook gives this part no value in the environment {code}.",
                "le document ne donne pas de valeur à ce composant dans l'environnement {code}.",
            )
            raise InputError("not_in_tables", cause.format(code=environment))
        return self.read(name, row, environment, disputed=disputed)[0]
