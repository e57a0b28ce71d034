"""What every system model shares: named elements that refer to each other, and their faults."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from xlrel.findings import InputError, InputFault
from xlrel.language import NOTHING, Text, located
from xlrel.words import nearest, suggestion


class ModelError(InputError):
    """A fault of one named element, whose row the caller can find."""

    def __init__(self, element: str, cause: Text, code: InputFault = "faulty_model") -> None:
        super().__init__(code, located(element, cause))
        self.element = element


def unknown_name(name: str, known: Iterable[str]) -> Text:
    near = nearest(name, known)
    cause = Text('"{name}" is not defined.', "« {name} » n'est pas défini.").format(name=name)
    return cause + (suggestion(near) if near else NOTHING)


def too_large(element: str, most: float, things: Text, remedy: Text = NOTHING) -> ModelError:
    cause = Text(
        "the model is past its budget of {most} {things}.",
        "le modèle dépasse son budget de {most} {things}.",
    )
    return ModelError(
        element,
        cause.format(most=f"{most:,.0f}".replace(",", " "), things=things) + remedy,
        "model_too_large",
    )


def bottom_up(inputs: Mapping[str, Sequence[str]], tops: Iterable[str]) -> list[str]:
    """Return what the tops rest on, each element after its inputs."""
    done: dict[str, None] = {}
    for top in tops:
        if top not in inputs:
            raise InputError("unknown_word", unknown_name(top, inputs))
        path = {top: iter(inputs[top])} if top not in done else {}
        while path:
            name = next(reversed(path))
            child = next((each for each in path[name] if each not in done), None)
            if child is None:
                done[path.popitem()[0]] = None
            elif child in path:
                loop = " > ".join([*list(path)[list(path).index(child) :], child][-12:])
                raise ModelError(
                    name,
                    Text(
                        "it is part of a loop: {loop}. Break it.",
                        "il fait partie d'une boucle : {loop}. Rompez-la.",
                    ).format(loop=loop),
                )
            elif child not in inputs:
                raise ModelError(name, unknown_name(child, inputs), "unknown_word")
            else:
                path[child] = iter(inputs[child])
    return list(done)


def roots(inputs: Mapping[str, Sequence[str]]) -> list[str]:
    used = {child for children in inputs.values() for child in children}
    return [name for name in inputs if name not in used]


def only_top(inputs: Mapping[str, Sequence[str]]) -> str:
    """Return the one element that nothing uses. A second is more likely a slip than a choice."""
    bottom_up(inputs, inputs)
    if not inputs:
        raise InputError("too_little_data", Text("the model is empty.", "le modèle est vide."))
    top, *others = sorted(roots(inputs), key=lambda name: not inputs[name])
    if others:
        cause = Text(
            'nothing uses it, and "{top}" is already the top. Attach it, or name the top.',
            "rien ne l'utilise, et « {top} » est déjà le sommet. Rattachez-le, ou nommez le "
            "sommet.",
        )
        raise ModelError(others[0], cause.format(top=top))
    return top
