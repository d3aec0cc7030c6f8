"""The sizes at which the engine's housekeeping starts.

They are parameters so that tests can draw tiny ones, and reach that code on small models.
"""

from typing import NamedTuple


class Limits(NamedTuple):
    #: Half of the learnt clauses go when there are this many, and the number then grows by a step.
    first_clause_capacity: int = 5000
    clause_capacity_step: int = 250
    #: A domain up to this wide keeps its literals for good. A wider one recycles them.
    widest_dense_domain: int = 128
    #: A look back through more of one bound's trail entries than this uses skip pointers.
    longest_walk: int = 32
    #: The fewest steps of one propagation after which it is searched for a cycle.
    least_cycle_window: int = 64
    #: After this many steps, propagators leave a cycle that is not understood to the search.
    most_creeping_steps: int = 1 << 14
    #: A level is condensed when it has this many trail entries, and so many for each handle.
    most_level_entries: int = 2_000_000
    level_entries_by_handle: int = 64
    #: The work units that the complete search has to itself, before other arms are set up.
    lone_work: float = 0.002
    #: Scales how long an arm waits if it is slow to set up.
    payback: float = 1
    #: The fewest vertices on each side of a separator, in a tree decomposition.
    least_cluster: int = 10
    #: Clusters that share more vertices may be merged. That is weighed after so many failures.
    widest_kept_separator: int = 10
    merge_failures: int = 50
    #: Search by clusters ends when its goods take so many words, beyond a few for each variable.
    most_good_values: int = 1 << 23
