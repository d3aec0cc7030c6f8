"""Backtracking on a tree decomposition (BTD; Jegou and Terrioux, 2003), with branch and bound.

A *visit* solves one subtree for given values of its separator. The engine assigns the top cluster,
and each child is then looked up among the goods, or visited in turn. A visit that fails leaves a
clause: a nogood on the separator, or a bound on the subtree's cost under those values.
"""

cimport cython

from fzn_solver.engine.base cimport (
    AXIOM,
    LIMIT,
    TRUE_LITERAL,
    Atom,
    Value,
    Var,
    at_least,
    at_most,
    equal,
    negation,
    no_atom,
    plain_reason,
    vector,
)
from fzn_solver.engine.brancher cimport Brancher
from fzn_solver.engine.domains cimport CANDIDATES
from fzn_solver.engine.search cimport Search
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.choice cimport Incumbent
from fzn_solver.heuristics.focus cimport Focus
from fzn_solver.strategies.decomposition.goods cimport Goods
from fzn_solver.strategies.decomposition.question cimport ASSIGNED, REFUTED, Answer, Question
from fzn_solver.strategies.decomposition.tree cimport NO_CLUSTER, Cluster, ClusterTree, Term

cdef enum:
    BACK_TO_ROOT = -2  # in place of a decision's variable; see `Brancher.decide`
    # After so many cheaper assignments in a row, a visit asks for twice the last gain.
    LONGEST_CREEP = 4

# Above any sum of costs, and safe to add to one.
cdef Value NO_BUDGET = 1LL << 60

cdef struct Visit:
    int caller
    bint is_separator_free  # it bounds the cost for any values of the separator
    vector[int] members  # the cluster and those merged into it, parents first
    vector[int] frontier  # their other children
    Value budget  # a higher cost is of no use to the caller
    Value least  # a lower one is impossible
    Value best
    Value target  # the most that the engine was last allowed
    Value step
    int streak
    vector[Atom] branch
    # While the engine's assignment awaits the children.
    bint has_assignment
    bint has_visited  # the next child
    int next_child
    Value slack
    Value promised  # what the caller's assignment counted for this subtree

cdef struct Component:
    vector[int] order  # each cluster before its children
    int unbounded  # so many of them have had no visit with a free separator
    int current
    int depth
    int depth_at_restart
    bint is_searched
    bint is_done


@cython.final
cdef class TreeSearch(Brancher):
    cdef Search search
    cdef ClusterTree tree
    cdef readonly Goods goods
    cdef Focus focus
    cdef Question question
    cdef vector[Visit] visits  # by cluster
    cdef vector[Component] components
    cdef int turn  # the component in hand
    cdef vector[Value] values  # by handle: the assignments of the visits under way
    cdef bint is_asking
    cdef readonly bint is_optimising
    cdef Value most_good_values
    cdef int widest_kept_separator
    cdef Value merge_failures
    cdef Value next_merge_at
    cdef int merged_child  # at the next return to the root
    cdef readonly int unfinished
    cdef readonly long bounded
    cdef readonly long nogoods
    cdef readonly long merges

    def __init__(self, Search search not None, ClusterTree tree not None, Focus focus, list roots):
        self.search, self.tree, self.focus = search, tree, focus
        self.goods, self.question = Goods(tree), Question(search, focus)
        limits = search.store.limits
        self.most_good_values = limits.most_good_values
        self.widest_kept_separator = limits.widest_kept_separator
        self.merge_failures = limits.merge_failures
        self.merged_child = NO_CLUSTER
        self.visits.resize(tree.clusters.size())
        self.values.resize(search.store.handle_count())
        self.components.resize(len(roots))
        for place, (root, is_searched) in enumerate(roots):
            tree.hang(root, self.components[place].order)
            self.components[place].is_searched = is_searched
        self.start(False)

    @property
    def is_full(self):
        return is_full(self)

    def start(self, bint is_optimising):
        cdef Component* component
        cdef int i
        self.is_optimising, self.unfinished, self.merged_child = is_optimising, 0, NO_CLUSTER
        if not self.tree.has_costs:
            self.goods.clear()
        for i in range(<int>self.components.size()):
            component = &self.components[i]
            component.unbounded = component.order.size() if is_optimising else 1
            component.current, component.depth, component.depth_at_restart = NO_CLUSTER, 0, 0
            component.is_done = not component.is_searched
            self.unfinished += component.is_searched

    def prepare_run(self, Brancher brancher not None, weights):
        cdef Component* component = &self.components[self.turn]
        cdef bytes counts
        self.question.brancher = brancher
        self.is_asking = False
        self.focus.votes.assign(self.focus.votes.size(), 0)
        self.next_merge_at = self.search.failures + self.merge_failures
        if component.current != NO_CLUSTER and not self.tree.has_costs:
            # A long dive through easy clusters would otherwise be cut off every time.
            if component.depth <= component.depth_at_restart:
                counts = weights.dump()
                reroot(self, component, <double*><char*>counts)
            component.depth_at_restart = component.depth
        self.turn = (self.turn + 1) % self.components.size()

    def agrees_with(self, Incumbent incumbent not None):
        cdef Store store = self.search.store
        cdef long i
        cdef Var x
        for i in range(store.scopes.size()):
            x = store.meaning[store.scopes[i]].var
            if store.is_fixed(x) and incumbent.values[x] != store.lb(x):
                return False
        return True

    def learn_from(self, Incumbent incumbent not None):
        cdef int i, place
        for i in range(<int>self.components.size()):
            for place in range(<int>self.components[i].order.size() - 1, -1, -1):
                self.goods.record(self.components[i].order[place], incumbent.values.data())

    def best_cost(self):
        cdef Value total = 0, cost
        cdef int i
        for i in range(<int>self.components.size()):
            cost = known_cost(self, self.components[i].order[0])
            if cost == LIMIT:
                return None
            total += cost
        return total

    def best_values(self):
        cdef vector[Value] values
        cdef Cluster* cluster
        cdef int i, c
        values.resize(self.values.size())
        pairs = []
        for i in range(<int>self.components.size()):
            for c in list(self.components[i].order):
                cluster = &self.tree.clusters[c]
                if self.goods.recall(cluster, values.data()):
                    pairs += [(x, values[x]) for x in list(cluster.own)]
        return pairs

    def raise_bounds(self):
        cdef int i, place
        for i in range(<int>self.components.size()):
            for place in range(<int>self.components[i].order.size() - 1, -1, -1):
                if not self.search.store.failed:
                    raise_bound(self, self.search.store, self.components[i].order[place])

    cdef bint decide(self, Store store, Atom* decision) noexcept nogil:
        cdef Answer answer
        if not self.is_asking and store.level == 0:
            if not self.question.nogood.empty():
                self.question.post_nogood()
            elif self.merged_child != NO_CLUSTER:
                merge(self, store)
            elif not ask_next(self, store):
                decision[0] = no_atom()
                return True
        if self.is_asking and not wants_merge(self):
            answer = self.question.pursue(store, decision)
            if answer == ASSIGNED:
                take_assignment(self, store, self.components[self.turn].current)
            elif answer == REFUTED:
                take_refutation(self, store, self.components[self.turn].current)
            else:
                return True
        self.is_asking = False
        decision[0] = at_least(BACK_TO_ROOT, 0)
        return True


cdef inline bint is_full(TreeSearch self) noexcept nogil:
    return self.goods.arena.size() > self.most_good_values + 8 * self.values.size()


cdef inline Value known_cost(TreeSearch self, int c) noexcept nogil:
    return self.goods.cost(&self.tree.clusters[c], self.values.data())


cdef bint ask_next(TreeSearch self, Store store) noexcept nogil:
    """Go on by the goods alone until the engine is needed. False if it never is again."""
    cdef Component* component
    cdef int c
    while self.unfinished and not is_full(self):
        store.tick(CANDIDATES, 8)
        component = &self.components[self.turn]
        c = component.current
        if component.is_done:
            self.turn = (self.turn + 1) % self.components.size()
        elif c == NO_CLUSTER:
            visit_next_subtree(self, store, component)
        elif self.visits[c].has_assignment:
            settle_child(self, component, c)
        elif aim(self, c):
            ask(self, store, c)
            return True
        else:
            component.current = self.visits[c].caller
            component.depth -= 1
            self.bounded += component.current == NO_CLUSTER
    return False


cdef void visit_next_subtree(TreeSearch self, Store store, Component* component) noexcept nogil:
    """From the leaves up, so that each has a bound on its children: Russian-doll search."""
    if not component.unbounded:
        component.is_done = True
        self.unfinished -= 1
        return
    component.unbounded -= 1
    cdef int c = component.order[component.unbounded]
    if not self.tree.is_merged(c):
        enter(self, component, c, -NO_BUDGET, NO_BUDGET)
        self.visits[c].is_separator_free = component.unbounded > 0
        if self.is_optimising:
            self.visits[c].least = store.lb(self.tree.clusters[c].outer_cost)


cdef void enter(
    TreeSearch self, Component* component, int c, Value least, Value budget
) noexcept nogil:
    cdef Visit* visit = &self.visits[c]
    visit.caller, component.current = component.current, c
    component.depth += 1
    visit.least, visit.budget, visit.best = least, budget, LIMIT
    visit.step, visit.streak = 1, 0
    visit.is_separator_free = visit.has_assignment = False
    visit.branch.clear()
    gather(self, c)


cdef void gather(TreeSearch self, int c) noexcept nogil:
    cdef Visit* visit = &self.visits[c]
    cdef vector[int]* children
    cdef int place = 0, i
    visit.members.assign(1, c)
    visit.frontier.clear()
    while place < visit.members.size():
        children = &self.tree.clusters[visit.members[place]].children
        place += 1
        for i in range(<int>children.size()):
            if self.tree.is_merged(children[0][i]):
                visit.members.push_back(children[0][i])
            else:
                visit.frontier.push_back(children[0][i])


cdef bint aim(TreeSearch self, int c) noexcept nogil:
    """Set the visit's target. False if it is over."""
    cdef Visit* visit = &self.visits[c]
    if not visit.is_separator_free:
        visit.best = known_cost(self, c)
    if visit.best != LIMIT and not self.is_optimising:
        return False
    visit.target = min(visit.budget, max(visit.least, visit.best - visit.step), visit.best - 1)
    return visit.least <= visit.target


cdef void ask(TreeSearch self, Store store, int c) noexcept nogil:
    cdef Visit* visit = &self.visits[c]
    cdef Cluster* cluster = &self.tree.clusters[c]
    cdef vector[Atom]* assumptions = &self.question.assumptions
    cdef int i
    self.focus.clear()
    assumptions.clear()
    if visit.is_separator_free:
        self.focus.add(cluster.separator)
    else:
        for i in range(<int>cluster.separator.size()):
            assumptions.push_back(equal(cluster.separator[i], self.values[cluster.separator[i]]))
    if self.is_optimising:
        assumptions.push_back(at_most(cluster.inner_cost, visit.target))
    for i in range(<int>visit.members.size()):
        self.focus.add(self.tree.clusters[visit.members[i]].own)
    for i in range(<int>visit.frontier.size()):
        cluster = &self.tree.clusters[visit.frontier[i]]
        if cluster.separator.size() > self.widest_kept_separator:
            self.focus.add_rivals(cluster.own, visit.frontier[i])
    store.tick(CANDIDATES, 16 + 2 * self.focus.handles.size() + self.focus.rivals.size())
    self.question.branch.swap(visit.branch)
    visit.branch.clear()
    self.question.begin()
    self.is_asking = True


cdef void take_assignment(TreeSearch self, Store store, int c) noexcept nogil:
    cdef Visit* visit = &self.visits[c]
    cdef vector[Term]* terms
    cdef Var x
    cdef int i, k
    for i in range(<int>self.focus.handles.size()):
        x = self.focus.handles[i]
        self.values[x], self.values[x ^ 1] = store.lb(x), -store.lb(x)
    for i in range(<int>visit.members.size()):
        terms = &self.tree.clusters[visit.members[i]].terms
        for k in range(<int>terms.size()):  # a term may be a literal of such a variable
            self.values[terms[0][k].var] = store.lb(terms[0][k].var)
    self.question.save_branch(visit.branch)
    visit.has_assignment, visit.has_visited, visit.next_child = True, False, 0
    if not self.is_optimising:
        return
    visit.slack = visit.target
    for i in range(<int>visit.members.size()):
        visit.slack -= self.tree.own_cost(visit.members[i], self.values.data())
    for i in range(<int>visit.frontier.size()):
        x = self.tree.clusters[visit.frontier[i]].outer_cost
        self.visits[visit.frontier[i]].promised = store.lb(x)
        visit.slack -= store.lb(x)


cdef void take_refutation(TreeSearch self, Store store, int c) noexcept nogil:
    cdef Visit* visit = &self.visits[c]
    cdef Cluster* cluster = &self.tree.clusters[c]
    cdef Atom refuted = self.question.assumptions[self.question.assumed]
    self.nogoods += 1
    if self.is_optimising and refuted.var == cluster.inner_cost ^ 1:
        visit.least, visit.step, visit.streak = store.lb(cluster.inner_cost), 1, 0
        self.question.blame(at_least(cluster.inner_cost, visit.least))
        refuted = at_most(cluster.outer_cost, visit.least - 1)
    else:
        visit.least = LIMIT
        self.question.blame(negation(refuted))
    self.question.nogood.push_back(refuted)


cdef void settle_child(TreeSearch self, Component* component, int c) noexcept nogil:
    """One step with the assignment in hand: accept the next child, visit it, or give up."""
    cdef Visit* visit = &self.visits[c]
    if visit.next_child == visit.frontier.size():
        record_assignment(self, c)
        return
    cdef int child = visit.frontier[visit.next_child]
    cdef Value cost = known_cost(self, child), promised = self.visits[child].promised
    cdef bint is_accepted = cost != LIMIT
    if self.is_optimising:
        is_accepted = cost <= promised + (visit.slack if visit.has_visited else 0)
    if is_accepted:
        if self.is_optimising:
            visit.slack -= cost - promised
        visit.next_child += 1
        visit.has_visited = False
    elif visit.has_visited:
        visit.has_assignment = False  # the child's clause now refutes it
    elif not self.is_optimising:
        visit.has_visited = True
        enter(self, component, child, -NO_BUDGET, NO_BUDGET)
    else:
        visit.has_visited = True
        enter(self, component, child, promised, promised + visit.slack)
        # Otherwise budgets that rise by little could have it solved again and again.
        if self.goods.visit(&self.tree.clusters[child], self.values.data()):
            self.visits[child].budget = NO_BUDGET


cdef void record_assignment(TreeSearch self, int c) noexcept nogil:
    cdef Visit* visit = &self.visits[c]
    cdef int i
    visit.has_assignment = False
    for i in range(<int>visit.members.size() - 1, -1, -1):
        self.goods.record(visit.members[i], self.values.data())
    cdef Value cost = known_cost(self, c)
    visit.streak += 1
    if visit.streak > LONGEST_CREEP:
        visit.step = 2 * max(visit.best - cost, 1)
    visit.best = cost


cdef bint wants_merge(TreeSearch self) noexcept nogil:
    """With the child whose variables the heuristic has most often preferred."""
    cdef Value most = 2 * self.merge_failures - 1
    cdef int i, child
    if self.focus.rivals.empty() or self.search.failures < self.next_merge_at:
        return False
    self.next_merge_at = self.search.failures + self.merge_failures
    for i in range(<int>self.focus.rivals.size()):
        child = self.focus.rivals[i].group
        if self.focus.votes[child] > most:
            self.merged_child, most = child, self.focus.votes[child]
    return self.merged_child != NO_CLUSTER


cdef void merge(TreeSearch self, Store store) noexcept nogil:
    cdef Cluster* child = &self.tree.clusters[self.merged_child]
    cdef int c = child.parent
    while self.tree.is_merged(c):
        c = self.tree.clusters[c].parent
    self.tree.edge_above(self.merged_child).is_first_merged = True
    if self.tree.has_costs:
        store.add_difference(TRUE_LITERAL, child.inner_cost, 0, child.outer_cost)
    gather(self, c)
    self.merged_child = NO_CLUSTER
    self.merges += 1


cdef void reroot(TreeSearch self, Component* component, double* weights) noexcept nogil:
    """Start again from the cluster whose variables have had the most failures."""
    cdef vector[Var]* variables
    cdef int root = component.order[0], place, i
    cdef double most = 0, total
    for place in range(<int>component.order.size()):
        variables, total = &self.tree.clusters[component.order[place]].variables, 0
        for i in range(<int>variables.size()):
            total += weights[variables[0][i] >> 1]
        self.search.store.tick(CANDIDATES, variables.size())
        if total > most:
            root, most = component.order[place], total
    if root != component.order[0]:
        self.tree.hang(root, component.order)
    component.current, component.depth, component.unbounded = NO_CLUSTER, 0, 1
    self.merged_child = NO_CLUSTER


cdef void raise_bound(TreeSearch self, Store store, int c) noexcept nogil:
    cdef Cluster* cluster = &self.tree.clusters[c]
    cdef Value least = self.tree.own_cost(c, store.lower.data())
    cdef int i
    for i in range(<int>cluster.children.size()):
        least += store.lb(self.tree.clusters[cluster.children[i]].outer_cost)
    store.set_lb(cluster.outer_cost, least, plain_reason(AXIOM))
