"""Reads fault trees in the Open-PSA Model Exchange Format."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from lxml import etree

from xlrel.engine.lifedata.laws import Exponential, Weibull
from xlrel.engine.systems.decision_diagram import Gate
from xlrel.engine.systems.fault_tree import Event
from xlrel.engine.systems.structure import unknown_name
from xlrel.findings import InputError
from xlrel.language import Text, located

Element = etree._Element

# SCRAM's, as the format has none.
MISSION_HOURS = 8760.0
_REFERENCES = ("gate", "basic-event", "house-event", "event")
# A random deviate stands for its mean.
_OPERATIONS: dict[str, Callable[..., float]] = {
    "add": lambda *terms: sum(terms),
    "sub": lambda first, *rest: first - sum(rest),
    "mul": lambda *terms: math.prod(terms),
    "div": lambda first, *rest: first / math.prod(rest),
    "neg": lambda x: -x,
    "mean": lambda *terms: sum(terms) / len(terms),
    "min": min,
    "max": max,
    "abs": abs,
    "exp": math.exp,
    "log": math.log,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "pow": math.pow,
    "pi": lambda: math.pi,
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, _: mean,
    "lognormal-deviate": lambda first, second, level=None: (
        first if level else math.exp(first + second**2 / 2)
    ),
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda a, b: a / (a + b),
}


@dataclass
class Model:
    """`frozen` are the events whose law had to be evaluated at the mission time."""

    gates: dict[str, Gate] = field(default_factory=dict)
    events: dict[str, Event] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    frozen: list[str] = field(default_factory=list)
    mission_hours: float = MISSION_HOURS


def _parts(element: Element) -> list[Element]:
    return [
        child
        for child in element
        if isinstance(child.tag, str) and child.tag not in ("label", "attributes")
    ]


def _fault(element: Element, cause: Text) -> InputError:
    line = Text("line {n}", "ligne {n}").format(n=element.sourceline)
    return InputError("unreadable_input", located(line, cause.format(tag=element.tag)))


_UNSUPPORTED = Text("xlrel does not read this <{tag}>.", "xlrel ne lit pas ce <{tag}>.")
_MALFORMED = Text(
    "this <{tag}> is incomplete, or its values are impossible.",
    "ce <{tag}> est incomplet, ou ses valeurs sont impossibles.",
)


class _Reader:
    def __init__(self, root: Element) -> None:
        self.model, self.names = Model(), dict[Element, str]()
        self.values: dict[Element, float] = {}
        self.scoped: dict[tuple[bool, str], Element] = {}
        for element in root.iter(
            "define-gate", "define-basic-event", "define-house-event", "define-parameter"
        ):
            name, path = element.get("name", ""), self._path(element)
            is_private = (
                next(
                    (e.get("role") for e in (element, *element.iterancestors()) if e.get("role")),
                    "",
                )
                == "private"
            )
            self.names[element] = ".".join([*path, name]) if is_private else name
            for key in dict.fromkeys([self.names[element], ".".join([*path, name])]):
                if (
                    self.scoped.setdefault((element.tag == "define-parameter", key), element)
                    is not element
                ):
                    raise _fault(
                        element, Text("this name is defined twice.", "ce nom est défini deux fois.")
                    )

    @staticmethod
    def _path(element: Element) -> list[str]:
        return [
            e.get("name", "")
            for e in element.iterancestors("define-fault-tree", "define-component")
        ][::-1]

    def definition(self, reference: Element) -> Element | None:
        name, is_parameter = reference.get("name", ""), reference.tag == "parameter"
        if (
            "." not in name
            and (found := self.scoped.get((is_parameter, name))) is not None
            and not self.has_private
        ):
            return found
        local = self.scoped.get((is_parameter, ".".join([*self._path(reference), name])))
        return self.scoped.get((is_parameter, name)) if local is None else local

    def read(self, root: Element) -> Model:
        self.has_private = any("." in name for name in self.names.values())
        for element in root.iter("define-substitution", "{*}include"):
            raise _fault(element, _UNSUPPORTED)
        for element in root.iterfind("attributes/attribute[@name='mission-time']"):
            self.model.mission_hours = self.number(element)
        for element, name in self.names.items():
            if label := element.findtext("label"):
                self.model.labels[name] = label.strip()
            content = _parts(element)
            if element.tag == "define-house-event":
                self.model.gates[name] = self.gate(content[0], name) if content else Gate("false")
            elif len(content) != 1:
                raise _fault(element, _MALFORMED)
            elif element.tag == "define-gate":
                self.model.gates[name] = self.gate(content[0], name)
            elif element.tag == "define-basic-event":
                self.model.events[name] = self.event(content[0], name)
        for element in root.iter("define-CCF-group"):
            self.group(element)
        return self.model

    def gate(self, formula: Element, owner: str) -> Gate:
        tag = str(formula.tag)
        if tag in _REFERENCES:
            return Gate("or", [self.input(formula, owner)])
        if tag == "constant":
            return Gate("true" if formula.get("value") == "true" else "false")
        inputs = [self.input(part, owner) for part in _parts(formula)]
        if tag in ("and", "or", "not", "xor"):
            return Gate(tag, inputs)
        if tag in ("nand", "nor", "iff"):
            return Gate("not", [self.added(Gate({"iff": "xor"}.get(tag, tag[1:]), inputs), owner)])
        if tag == "imply" and len(inputs) == 2:
            return Gate("or", [self.added(Gate("not", inputs[:1]), owner), inputs[1]])
        if tag not in ("atleast", "cardinality"):
            raise _fault(formula, _UNSUPPORTED)
        least, most = (
            int(self.number(formula, "min")),
            int(self.number(formula, "max")) if tag == "cardinality" else len(inputs),
        )
        enough = Gate("at_least", inputs, least) if least else Gate("true")
        if most >= len(inputs):
            return enough
        too_many = self.added(Gate("at_least", inputs, most + 1), owner)
        return Gate("and", [self.added(enough, owner), self.added(Gate("not", [too_many]), owner)])

    def input(self, formula: Element, owner: str) -> str:
        if formula.tag not in _REFERENCES:
            return self.added(self.gate(formula, owner), owner)
        found = self.definition(formula)
        return formula.get("name", "") if found is None else self.names[found]

    def added(self, gate: Gate, owner: str) -> str:
        name = f"{owner} #{len(self.model.gates)}"
        self.model.gates[name] = gate
        return name

    @staticmethod
    def number(element: Element, attribute: str = "value") -> float:
        text = element.get(attribute, "")
        try:
            if math.isfinite(value := float({"true": "1", "false": "0"}.get(text, text))):
                return value
        except ValueError:
            pass
        raise _fault(element, _MALFORMED)

    def resolved(self, element: Element) -> Element:
        for _ in range(100):
            if element.tag != "parameter":
                return element
            if (found := self.definition(element)) is None or len(_parts(found)) != 1:
                raise _fault(
                    element,
                    unknown_name(element.get("name", "").replace("{", "").replace("}", ""), ()),
                )
            element = _parts(found)[0]
        raise _fault(element, _MALFORMED)

    def value(self, element: Element, depth: int = 0) -> float:
        element = self.resolved(element)
        if element.tag in ("float", "int", "bool"):
            return self.number(element)
        if element.tag == "system-mission-time":
            self.uses_time = True
            return self.model.mission_hours
        if element.tag not in (*_OPERATIONS, *_LAWS):
            raise _fault(element, _UNSUPPORTED)
        if element not in self.values:
            try:
                if depth > 100:
                    raise ValueError
                terms = [self.value(part, depth + 1) for part in _parts(element)]
                if element.tag in _LAWS:
                    self.values[element] = float(
                        _LAWS[element.tag](*terms[:-1]).unavailability(np.array(terms[-1]))
                    )
                else:
                    self.values[element] = _OPERATIONS[str(element.tag)](*terms)
            except InputError:
                raise
            except (TypeError, ValueError, ArithmeticError, IndexError):
                raise _fault(element, _MALFORMED) from None
        return self.values[element]

    def event(self, element: Element, name: str) -> Event:
        element, self.uses_time = self.resolved(element), False
        chance, parts = self.value(element), _parts(element)
        if element.tag in _LAWS and self.resolved(parts[-1]).tag == "system-mission-time":
            return _LAWS[element.tag](*map(self.value, parts[:-1]))
        if self.uses_time:
            self.model.frozen.append(name)
        return Event(chance)

    def group(self, element: Element) -> None:
        """The format shares a probability, not a rate, so a law is evaluated first."""
        name, factors, source = (
            element.get("name", ""),
            list(element.iter("factor")),
            element.find("distribution"),
        )
        if element.get("model") != "beta-factor":
            raise _fault(
                element,
                Text(
                    "of the common-cause models, xlrel reads the beta factor alone.",
                    "des modèles de cause commune, xlrel ne lit que le facteur bêta.",
                ),
            )
        if len(factors) != 1 or source is None or not (_parts(source) and _parts(factors[0])):
            raise _fault(element, _MALFORMED)
        if self.event(_parts(source)[0], name).law:
            self.model.frozen.append(name)
        event = Event(
            self.value(_parts(source)[0]), group=name, beta=self.value(_parts(factors[0])[0])
        )
        self.model.events |= {
            member.get("name", ""): event for member in element.iterfind("members/basic-event")
        }


def _tested(rate: float, *rest: float) -> Event:
    *mending, interval, first = rest
    if len(mending) > 1:
        raise ValueError
    return Event(
        0, Exponential(rate), 1 / mending[0] if mending else None, interval, first or interval
    )


_LAWS: dict[object, Callable[..., Event]] = {
    "exponential": lambda rate: Event(law=Exponential(rate)),
    "GLM": lambda start, rate, mending: Event(
        start, Exponential(rate), 1 / mending if mending else None
    ),
    "Weibull": lambda scale, shape, onset: Event(law=Weibull(shape, scale, onset)),
    "periodic-test": _tested,
}


def read_open_psa(content: bytes) -> Model:
    """A document type is refused, since entities are never expanded."""
    entities = Text(
        "it declares XML entities, which xlrel never expands.",
        "il déclare des entités XML, que xlrel ne développe jamais.",
    )
    try:
        root = etree.fromstring(
            content, etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
        )
    except etree.XMLSyntaxError as error:
        cause = Text(
            "line {n}: the XML is damaged or cut short.",
            "ligne {n} : le XML est endommagé ou tronqué.",
        )
        if "depth" in str(error):
            cause = Text(
                "line {n}: its elements are over 256 levels deep. Name some of the gates.",
                "ligne {n} : ses éléments ont plus de 256 niveaux. Nommez certaines portes.",
            )
        cause = entities if b"<!ENTITY" in content else cause.format(n=error.lineno)
        raise InputError("unreadable_input", cause) from None
    declared: Any = root.getroottree().docinfo.internalDTD
    if declared is not None and any(True for _ in declared.iterentities()):
        raise _fault(root, entities)
    for element in root.iter(etree.Element):
        element.tag = etree.QName(element).localname
    if root.tag not in ("opsa-mef", "open-psa"):
        raise _fault(
            root, Text("<{tag}> is not an Open-PSA model.", "<{tag}> n'est pas un modèle Open-PSA.")
        )
    model = _Reader(root).read(root)
    if not model.gates:
        raise _fault(root, Text("the model has no gate.", "le modèle n'a aucune porte."))
    return model
