"""all_different, its relatives, and circuits."""

from collections.abc import Container, Sequence


def fzn_all_different_int(xs: Sequence[int]) -> bool:
    return len(set(xs)) == len(xs)


def fzn_alldifferent_except(xs: Sequence[int], exempt: Container[int]) -> bool:
    return fzn_all_different_int([x for x in xs if x not in exempt])


def fzn_solver_inverse(f: Sequence[int], f_base: int, g: Sequence[int], g_base: int) -> bool:
    return set(enumerate(f, f_base)) == {(i, j) for j, i in enumerate(g, g_base)}


def fzn_solver_subcircuit(successors: Sequence[int], base: int) -> bool:
    """The nodes that do not succeed themselves form one cycle."""
    if sorted(successors) != list(range(base, base + len(successors))):
        return False
    visited = [node for node, successor in enumerate(successors, base) if successor != node]
    cycle = visited[:1]
    while cycle and successors[cycle[-1] - base] != cycle[0]:
        cycle.append(successors[cycle[-1] - base])
    return len(cycle) == len(visited)


def fzn_solver_circuit(successors: Sequence[int], base: int) -> bool:
    has_loop = any(successor == node for node, successor in enumerate(successors, base))
    return not has_loop and fzn_solver_subcircuit(successors, base)
