"""The keys of a rule file. The reader and the JSON Schema are both built from these tables."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, get_args

from verifier.diagram.terms import ParamType

FORMAT = 1
PARAM_TYPES: tuple[str, ...] = get_args(ParamType)

# `texts` is a list or one text with commas; `table` maps texts to texts.
Shape = Literal["text", "texts", "table", "clauses", "steps", "cases"]


class Key(NamedTuple):
    shape: Shape
    about: str
    choices: tuple[str, ...] = ()
    required: bool = False


Keys = Mapping[str, Key]

NOTES: Keys = {
    "about": Key("text", "What the entry says, in a line."),
    "label": Key("text", "Its LaTeX label in the source."),
    "section": Key("text", "Its place in the source."),
    "drawing": Key("text", "How well the source's drawing is known."),
    "remark": Key("text", "Where it departs from the source."),
}
_COMMON: Keys = {
    **NOTES,
    "let": Key("table", "Abbreviations for labels; each may use those before it."),
    "format": Key("text", "The version of the file format.", (str(FORMAT),)),
}
_DECLARED: Keys = {
    "params": Key("table", "Each parameter with its type; a[1..n] is one per copy.", PARAM_TYPES),
    "where": Key("texts", "Conditions on the parameters, all of which hold."),
}
RULE: Keys = {
    "name": Key("text", "The name by which proofs cite it; the file's when left out."),
    "kind": Key("text", "Its standing; lemma when left out.", ("axiom", "definition", "lemma")),
    **_DECLARED,
    "inputs": Key("texts", "The input wires, in order."),
    "outputs": Key("texts", "The output wires, in order."),
    "left": Key("text", "A diagram.", required=True),
    "right": Key("text", "A diagram with the same boundary.", required=True),
    "up_to": Key("text", "The sides may differ by a non-zero or unit factor.", ("scalar", "phase")),
    **_COMMON,
}
CLAUSE: Keys = {
    "when": Key("texts", "The condition under which this case applies.", required=True),
    "is": Key("text", "The diagram in this case.", required=True),
}
FAMILY: Keys = {
    "defines": Key("text", "A new node, as in Sigma[n](c, x[1..n]).", required=True),
    **_DECLARED,
    "is": Key("text", "The diagram that the node stands for."),
    "cases": Key("clauses", "The diagram by cases, of which exactly one applies."),
    "entry": Key("text", "The node's matrix entry; a wire's name stands for its bit."),
    "decreasing": Key("text", "A size that is smaller wherever the family uses itself."),
    "max_nodes": Key("text", "A bound, to be proved, on the nodes of the unfolded diagram."),
    **_COMMON,
}
FAMILY_BODIES = ("is", "cases", "entry")  # a family has exactly one
STEP: Keys = {
    "by": Key("texts", "The rules that this step cites; none if fusion is enough."),
    "with": Key("table", "Values for the cited rules' parameters."),
    "to": Key("text", "The diagram after this step; the right side when left out of the last."),
}
_ARGUMENT: Keys = {
    "basis": Key("table", "Boundary wires to plug with basis states, each with a new bit's name."),
    "split": Key("texts", "Bits; what follows is replayed at each of their values."),
    "steps": Key("steps", "The chain of diagrams."),
    "cases": Key("cases", "Cases that together cover every allowed value."),
}
CASE: Keys = {"when": CLAUSE["when"], **_ARGUMENT}
PROOF: Keys = {
    "proves": Key("text", "The name of the rule that this proves.", required=True),
    "induction": Key("text", "A size; the rule may cite itself where it is smaller."),
    "without": Key("texts", "Rules that need no citation, but are not to be used here."),
    **_ARGUMENT,
    **_COMMON,
}
