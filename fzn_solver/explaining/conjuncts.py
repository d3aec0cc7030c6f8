"""Takes a constraint apart into smaller ones, each of which could be dropped by itself."""

from typing import NamedTuple

from fzn_solver.explaining.syntax import STRING, Node, Nodes, split, words

_WEAKER_THAN_AND = {"<->", "->", "<-", "\\/", "xor"}
_TRANSPARENT = {"symmetry_breaking_constraint", "redundant_constraint", "implied_constraint"}


class Conjuncts(NamedTuple):
    operands: list[Nodes]
    #: The loop variables that they see besides.
    indices: tuple[str, ...] = ()
    #: "all", "loop", "if" or "let".
    kind: str = "all"


def conjuncts_of(nodes: Nodes) -> Conjuncts | None:
    """Putting `true` for any of them can only weaken the expression."""
    spelt = words(nodes)
    # A `let` reaches as far as it can.
    end = spelt.index("let") if "let" in spelt else len(spelt)
    if not _WEAKER_THAN_AND.isdisjoint(spelt[:end]):
        return None
    if "/\\" in spelt[:end]:
        last = end - spelt[:end][::-1].index("/\\")
        return Conjuncts([*split(nodes[:last], "/\\"), nodes[last:]])
    if spelt[:3] == ["let", "{", "in"]:
        return Conjuncts([nodes[3:]], kind="let")
    atom = _unannotated(nodes)
    spelt = words(atom)
    if spelt == ["("]:
        return Conjuncts([atom[0].inner])
    if spelt == ["if"]:
        return Conjuncts(_branches(atom[0]), kind="if")
    if spelt == ["forall", "(", "("]:
        return Conjuncts([atom[2].inner], _indices(atom[1].inner), "loop")
    if spelt == ["forall", "("] and words(atom[1].inner) == ["["]:
        return _of_array(atom[1].inner[0].inner)
    if spelt[1:] == ["("] and spelt[0] in _TRANSPARENT:
        return Conjuncts(split(atom[1].inner, ","))
    return None


def call_of(nodes: Nodes) -> tuple[Node, Node] | None:
    """The name and the arguments, if the expression is a call."""
    atom = _unannotated(nodes)
    return (atom[0], atom[1]) if words(atom[1:]) == ["("] and atom[0].is_name else None


def without_name(nodes: Nodes) -> tuple[Nodes, Node | None]:
    """Takes off a string that annotates the end, unless it is about one conjunct only."""
    if words(nodes[-2:]) != ["::", STRING]:
        return nodes, None
    inside = conjuncts_of(nodes)
    if inside is not None and inside.operands and inside.operands[-1][-1] is nodes[-1]:
        return nodes, None
    return nodes[:-2], nodes[-1]


def _unannotated(nodes: Nodes) -> Nodes:
    """Nothing, if more than annotations follows the first of them."""
    first, *annotations = split(nodes, "::") or [()]
    return first if all(words(each[1:]) in ([], ["("]) for each in annotations) else ()


def _branches(conditional: Node) -> list[Nodes]:
    return [
        branch
        for arm in split(conditional.inner, "elseif")
        for branch in split(arm, "then", "else")[1:]
    ]


def _of_array(inner: Nodes) -> Conjuncts | None:
    spelt = words(inner)
    if ":" in spelt or spelt[:1] == ["|"]:
        return None
    if "|" not in spelt:
        return Conjuncts(split(inner, ","))
    bar = spelt.index("|")
    return Conjuncts([inner[:bar]], _indices(inner[bar + 1 :]), "loop")


def _indices(generators: Nodes) -> tuple[str, ...]:
    pieces = split(generators, ",")
    return tuple(p[0].word for p in pieces if p[0].is_name and words(p[1:2]) in ([], ["in"]))
