"""The cases of reference/systems/README.md, as Petri nets."""

from xlrel.engine.lifedata import Exponential
from xlrel.engine.systems import Firing, Net


def timed(name, inputs, outputs, rate, **more):
    return Firing(
        name,
        dict.fromkeys(inputs.split(), 1),
        dict.fromkeys(outputs.split(), 1),
        Exponential(rate),
        **more,
    )


def cluster(size):
    kinds = {
        "left": (size, 500, 2),
        "right": (size, 500, 2),
        "ls": (1, 4000, 0.25),
        "rs": (1, 4000, 0.25),
        "bone": (1, 5000, 0.125),
    }
    places, firings = {"idle": 1}, []
    for name, (count, mttf, repair) in kinds.items():
        places |= {name: count, f"{name}_down": 0, f"{name}_held": 0}
        firings += [
            timed(f"{name} fails", name, f"{name}_down", 1 / mttf, per_token=True),
            timed(f"{name} claims", f"idle {name}_down", f"{name}_held", 10),
            timed(f"{name} is mended", f"{name}_held", f"idle {name}", repair),
        ]
    level = (
        "left >= {0} and ls or right >= {0} and rs or left + right >= {0} and ls and rs and bone"
    )
    return Net(
        places,
        firings,
        {"premium": level.format(size), "lost": f"not ({level.format(3 * size // 4)})"},
    )


def kanban(cards):
    places = {
        f"{state}{n}": cards * (state == "free")
        for n in range(1, 5)
        for state in ("free", "work", "redo", "done")
    }
    firings = [
        timed("enter", "free1", "work1", 1),
        timed("fork", "done1 free2 free3", "free1 work2 work3", 0.4),
        timed("join", "done2 done3 free4", "free2 free3 work4", 0.5),
        timed("leave", "done4", "free4", 0.9),
    ]
    for n, (redo, done) in enumerate([(0.36, 0.84), (0.42, 0.98), (0.39, 0.91), (0.33, 0.77)], 1):
        firings += [
            timed(f"spoil{n}", f"work{n}", f"redo{n}", redo),
            timed(f"end{n}", f"work{n}", f"done{n}", done),
            timed(f"back{n}", f"redo{n}", f"work{n}", 0.3),
        ]
    return Net(places, firings)


def tandem(room):
    full = {"second": room}
    firings = [
        timed("arrive", "", "first", 4 * room, inhibitors={"first": room}),
        timed("pass 1", "first", "second", 1.8, inhibitors=full | {"slow": 1}),
        timed("slow down", "first", "first slow", 0.2, inhibitors={"slow": 1}),
        timed("pass 2", "first slow", "second", 2, inhibitors=full),
        timed("finish", "second", "", 4),
    ]
    return Net({"first": 0, "second": 0, "slow": 0}, firings, {"jobs": "first + second"})


def machines(call_at):
    """The repairer is called when so many are down, and stays until both are up."""
    firings = [
        timed("fail", "up", "down", 1, per_token=True),
        Firing("call", {"away": 1}, {"here": 1}, guard=f"down >= {call_at}"),
        timed("mend", "down here", "up here", 2),
        Firing("go", {"here": 1}, {"away": 1}, inhibitors={"down": 1}),
    ]
    return Net({"up": 2, "down": 0, "away": 1, "here": 0}, firings, {"share": "up / 2"})
