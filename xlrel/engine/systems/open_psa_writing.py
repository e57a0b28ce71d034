"""Writes a fault tree in the Open-PSA Model Exchange Format."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from lxml import etree

from xlrel.engine.lifedata.laws import Exponential, Weibull
from xlrel.engine.systems.decision_diagram import Gate
from xlrel.engine.systems.fault_tree import Event, FaultTree

Element = etree._Element


def _node(tag: str, *children: Element | float, **attributes: str) -> Element:
    element = etree.Element(tag, attributes)
    element.extend(
        child if isinstance(child, Element) else _node("float", value=repr(float(child)))
        for child in children
    )
    return element


def _expression(event: Event, hours: float) -> Element:
    law, time = event.law, _node("system-mission-time")
    if isinstance(law, Exponential) and event.test_hours and not event.probability:
        mending = [1 / event.repair_hours] if event.repair_hours else []
        return _node(
            "periodic-test",
            float(law.per_hour),
            *mending,
            event.test_hours,
            event.first_test_hours or event.test_hours,
            time,
        )
    if isinstance(law, Exponential) and not event.test_hours:
        if event.repair_hours or event.probability:
            return _node(
                "GLM",
                event.probability,
                float(law.per_hour),
                1 / event.repair_hours if event.repair_hours else 0,
                time,
            )
        return _node("exponential", float(law.per_hour), time)
    if isinstance(law, Weibull) and event == Event(law=law):
        return _node("Weibull", float(law.scale), float(law.shape), float(law.onset), time)
    return _node("float", value=repr(float(event.unavailability(np.array(hours)))))


def write_open_psa(
    tree: FaultTree, hours: float, labels: dict[str, str] | None = None
) -> tuple[bytes, list[str]]:
    """Return the file, and the events that the format can only hold as their chance at `hours`."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for name in (*tree.gates, *tree.events):
        plain = re.sub(r"[^\w-]+|(?<!\w)-|-(?!\w)", "_", name).strip("_")
        stem = plain if plain[:1].isalpha() else f"e{plain}"
        names[name] = next(
            each
            for n in range(1, len(taken) + 2)
            if (each := stem if n == 1 else f"{stem}_{n}").casefold() not in taken
        )
        taken.add(names[name].casefold())

    def reference(name: str) -> Element:
        return _node("gate" if name in tree.gates else "basic-event", name=names[name])

    def defined(tag: str, name: str, content: Element) -> Element:
        element = _node(tag, content, name=names[name])
        if text := (labels or {}).get(name) or (name != names[name] and name):
            element.insert(0, _node("label"))
            element[0].text = "".join(letter if letter.isprintable() else " " for letter in text)
        return element

    logic = _node("define-fault-tree", name="tree")

    def formula(name: str, gate: Gate) -> Element:
        inputs = (
            list(dict.fromkeys(gate.inputs)) if gate.kind in ("and", "or") else list(gate.inputs)
        )
        if gate.kind in ("true", "false"):
            house = f"{names[name]}-house"
            logic.append(
                _node("define-house-event", _node("constant", value=gate.kind), name=house)
            )
            return _node("house-event", name=house)
        if len(inputs) == 1 and gate.kind != "not":
            return reference(inputs[0])
        if gate.kind == "at_least" and 1 < gate.k < len(inputs):
            return _node("atleast", *map(reference, inputs), min=str(gate.k))
        if gate.kind == "xor" and len(inputs) > 2:
            rest = f"{names[name]}-{len(inputs)}"
            logic.append(
                _node("define-gate", formula(name, replace(gate, inputs=inputs[1:])), name=rest)
            )
            return _node("xor", reference(inputs[0]), _node("gate", name=rest))
        kind = gate.kind if gate.kind != "at_least" else "or" if gate.k == 1 else "and"
        return _node(kind, *map(reference, inputs))

    logic.extend(
        [
            defined("define-gate", name, formula(name, gate))
            for name, gate in reversed(tree.gates.items())
        ]
    )
    expressions = {name: _expression(event, hours) for name, event in tree.events.items()}
    data = _node(
        "model-data",
        *(defined("define-basic-event", name, each) for name, each in expressions.items()),
    )
    mission = _node("attributes", _node("attribute", name="mission-time", value=repr(float(hours))))
    content = etree.tostring(
        _node("opsa-mef", mission, logic, data),
        xml_declaration=True,
        encoding="UTF-8",
        pretty_print=True,
    )
    return content, [
        name for name, each in expressions.items() if each.tag == "float" and tree.events[name].law
    ]
