"""The model's variables as presolve leaves them: each a root with a domain, or a view of one."""

cimport cython

from fzn_solver.engine.base cimport LIMIT
from fzn_solver.flatzinc.items cimport Variable

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet

# Scaled and shifted views are made only within this range, so that no chain of them overflows.
cdef Value VIEW_RANGE = 1 << 30


@cython.final
cdef class ModelDomains:
    def __init__(self, list variables):
        cdef Variable variable
        cdef Node node
        cdef tuple ranges
        self.holey = [None] * (len(variables) + 1)
        self.open_sides = []
        self.nodes.reserve(len(variables) + 1)
        node.scale, node.offset, node.changed_at = 1, 0, 0
        smallest, largest = -LIMIT, LIMIT
        for variable in variables:
            ranges = variable.domain.ranges
            node.parent = variable.index
            if ranges:
                low, high = ranges[0][0], ranges[-1][1]
                if low > largest or high < smallest:
                    message = f"{variable.name} is beyond the supported range of +-{largest}"
                    raise InputError(message, variable.line)
                self.has_unbounded |= low < smallest or high > largest
                node.low, node.high = max(low, smallest), min(high, largest)
            else:
                node.low = node.high = 0
                self.is_contradictory = True
            node.has_holes = len(ranges) > 1
            if node.has_holes:
                self.holey[variable.index] = variable.domain
            self.nodes.push_back(node)
        node.low = node.high = 1
        node.has_holes = False
        node.parent = len(variables)
        self.nodes.push_back(node)
        self.true_proposition = 2 * node.parent

    def view(self, Variable variable):
        cdef Node* node = self.resolve(variable.index)
        return node.parent, node.scale, node.offset

    def is_boolean_root(self, int root):
        return self.is_boolean(root)

    def confine(self, Variable variable, values):
        self.restrict(self.resolve(variable.index).parent, self.preimage(variable.index, values))

    cdef Node* resolve(self, int node) noexcept nogil:
        """The node, pointing straight at its root."""
        cdef Node* view = &self.nodes[node]
        cdef Node* step
        cdef Node* parent
        while self.nodes[view.parent].parent != view.parent:
            # Halve the whole path, so that a long chain of aliases stays cheap.
            step = view
            while self.nodes[step.parent].parent != step.parent:
                parent = &self.nodes[step.parent]
                step.offset += step.scale * parent.offset
                step.scale *= parent.scale
                step.parent = parent.parent
                step = &self.nodes[step.parent]
        return view

    cdef int proposition(self, object operand) except -1:
        if type(operand) is Variable:
            return 2 * (<Variable>operand).index
        return self.true_proposition if operand else self.true_proposition ^ 1

    cdef int canonical(self, int proposition) noexcept nogil:
        """The same proposition about a root, or a constant. A Boolean's root is a Boolean."""
        cdef Node* view = self.resolve(proposition >> 1)
        cdef Node* root = &self.nodes[view.parent]
        if root.low >= root.high:
            return self.true_proposition ^ (proposition & 1) ^ (
                view.scale * root.low + view.offset == 0
            )
        return (2 * view.parent) ^ (proposition & 1) ^ (view.scale < 0)

    cdef bint contains(self, int root, Wide value) except -1:
        if not self.nodes[root].low <= value <= self.nodes[root].high:
            return False
        return self.holey[root] is None or <Value>value in self.holey[root]

    cdef object domain(self, int root):
        bounds = IntSet.between(self.nodes[root].low, self.nodes[root].high)
        return bounds if self.holey[root] is None else bounds & self.holey[root]

    cdef object preimage(self, int node, object values):
        """The values of the node's root that put the node in `values`."""
        cdef Node* view = self.resolve(node)
        return affine_preimage(values, view.scale, view.offset)

    cdef int narrow(self, int root, Wide low, Wide high) except -1:
        cdef Node* node = &self.nodes[root]
        if low <= node.low and high >= node.high:
            return 0
        low, high = max(low, <Wide>node.low), min(high, <Wide>node.high)
        if low > high:
            self.is_contradictory = True
        elif self.holey[root] is not None:
            self.restrict(root, IntSet.between(<Value>low, <Value>high))
        else:
            node.low, node.high = low, high
            touch(self, root)
        return 0

    cdef int restrict(self, int root, object values) except -1:
        before = self.domain(root)
        after = before & values
        if not after:
            self.is_contradictory = True
        elif after != before:
            self.nodes[root].low, self.nodes[root].high = after.low, after.high
            self.nodes[root].has_holes = len(after.ranges) > 1
            self.holey[root] = after if self.nodes[root].has_holes else None
            touch(self, root)
        return 0

    cdef int assume(self, int proposition) except -1:
        proposition = self.canonical(proposition)
        return self.narrow(proposition >> 1, 1 - (proposition & 1), 1 - (proposition & 1))

    cdef bint link(self, int root, Wide scale, int parent, Wide offset) except -1:
        """Make `root = scale * parent + offset` hold by a view, if that is safe."""
        cdef Node* node = &self.nodes[root]
        cdef Node* other = &self.nodes[parent]
        if (scale != 1 or offset != 0) and (
            max(-node.low, node.high, -other.low, other.high) > VIEW_RANGE
        ):
            return False
        if self.holey[root] is not None:
            self.restrict(parent, affine_preimage(self.domain(root), scale, offset))
        elif scale > 0:
            self.narrow(
                parent,
                wide_ceil_div(node.low - offset, scale),
                wide_floor_div(node.high - offset, scale),
            )
        else:
            self.narrow(
                parent,
                wide_ceil_div(node.high - offset, scale),
                wide_floor_div(node.low - offset, scale),
            )
        if self.is_contradictory:
            return True
        if self.is_fixed(parent):
            self.narrow(root, scale * other.low + offset, scale * other.low + offset)
            return True
        if self.is_boolean(root) and not self.is_boolean(parent):
            root, parent, offset = parent, root, -scale * offset
        self.nodes[root].parent = parent
        self.nodes[root].scale = scale
        self.nodes[root].offset = offset
        self.holey[root] = None
        touch(self, root)
        return True

    cdef int merge(self, int proposition, int other) except -1:
        """Make two propositions equivalent."""
        proposition, other = self.canonical(proposition), self.canonical(other)
        if proposition < other:
            proposition, other = other, proposition
        cdef int differ = (proposition ^ other) & 1
        if proposition >> 1 == other >> 1:
            self.is_contradictory |= differ
        elif proposition >> 1 == self.true_proposition >> 1:
            self.assume(other ^ (proposition & 1))
        else:
            self.link(proposition >> 1, 1 - 2 * differ, other >> 1, differ)
        return 0


cdef inline void touch(ModelDomains self, int node) noexcept:
    self.clock += 1
    self.nodes[node].changed_at = self.clock


@cython.cdivision(False)
cdef object affine_preimage(object values, object scale, object offset):
    if scale == 1 and offset == 0:
        return values
    ranges = []
    for low, high in values.ranges if scale > 0 else reversed(values.ranges):
        if scale < 0:
            low, high = high, low
        low, high = -((offset - low) // scale), (high - offset) // scale
        if low > high:
            continue
        if ranges and ranges[-1][1] + 1 == low:
            low = ranges.pop()[0]
        ranges.append((low, high))
    return IntSet(tuple(ranges))
