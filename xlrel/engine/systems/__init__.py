"""System models: block diagrams, fault trees, Markov graphs and Petri nets."""

from xlrel.engine.systems.blocks import Block, Constant, unfolded
from xlrel.engine.systems.decision_diagram import Gate
from xlrel.engine.systems.diagram import block_diagram
from xlrel.engine.systems.fault_tree import Event, FaultTree
from xlrel.engine.systems.markov import Transition, markov_chain
from xlrel.engine.systems.petri import Firing, Net, Uniform, marking_graph
from xlrel.engine.systems.petri_simulation import simulate_net
from xlrel.engine.systems.redundancy import cold_redundancy, hot_redundancy
from xlrel.engine.systems.repairable import simulate

__all__ = [
    "Block",
    "Constant",
    "Event",
    "FaultTree",
    "Firing",
    "Gate",
    "Net",
    "Transition",
    "Uniform",
    "block_diagram",
    "cold_redundancy",
    "hot_redundancy",
    "marking_graph",
    "markov_chain",
    "simulate",
    "simulate_net",
    "unfolded",
]
