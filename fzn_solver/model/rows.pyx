"""The constraints that presolve leaves, in flat arrays that any thread reads without the GIL."""

cimport cython

from fzn_solver.model.domains cimport ModelDomains, Node
from fzn_solver.model.forms cimport (
    DIFFERENT,
    EQUAL_TO,
    Comparison,
    Disjunction,
    Form,
    Linear,
    Membership,
    Term,
)

from fzn_solver.errors import InputError


@cython.final
cdef class Rows:
    def __init__(self, list forms, ModelDomains domains not None, checkpoint, added_sources=()):
        cdef Form form = None
        cdef int place, source, written = len(forms) - len(added_sources)
        self.sets, self.globals = {}, {}
        try:
            for place in range(len(forms)):
                if place % 2048 == 0:
                    checkpoint()
                form, forms[place] = forms[place], None
                if not form.is_dropped:
                    source = place if place < written else added_sources[place - written]
                    append(self, form, source, domains)
        except InputError as error:
            raise error.about(form.origin.name, form.origin.line) from None
        self.rows.shrink_to_fit()
        self.operands.shrink_to_fit()
        self.numbers.shrink_to_fit()
        # From here on, resolving a node writes nothing.
        for place in range(<int>domains.nodes.size()):
            domains.resolve(place)

    def __len__(self):
        return self.rows.size()

    def source_of(self, int place):
        return self.rows[place].source

    def forms(self):
        cdef int place
        return [form_of(self, place) for place in range(<int>self.rows.size())]


@cython.final
cdef class SumIndex:
    cdef Rows rows
    cdef ModelDomains domains
    cdef vector[int] first_use  # by root, in `uses`; 0 for none
    cdef vector[int] uses  # pairs of a row and the next use

    def __init__(self, Rows rows not None, ModelDomains domains not None):
        cdef Row* row
        cdef int place, root
        cdef long i
        self.rows, self.domains = rows, domains
        self.first_use.resize(domains.nodes.size())
        self.uses.resize(2)
        for place in range(<int>rows.rows.size() - 1, -1, -1):
            row = &rows.rows[place]
            if row.kind != LINEAR or row.size < 3 or row.comparison == DIFFERENT:
                continue
            if domains.canonical(row.condition) != domains.true_proposition:
                continue
            for i in range(row.first, row.first + row.size):
                root = rows.operands[i]
                if not domains.is_boolean(root):
                    self.uses.push_back(place)
                    self.uses.push_back(self.first_use[root])
                    self.first_use[root] = self.uses.size() - 2

    def places_of(self, int root):
        cdef int use = self.first_use[root]
        places = []
        while use:
            places.append(self.uses[use])
            use = self.uses[use + 1]
        return places

    def reach(self, term):
        cdef Node* root = &self.domains.nodes[term[1] >> 1]
        return term[0] * (<Wide>root.high - root.low), term

    def inequalities(self, int place):
        cdef Row* row = &self.rows.rows[place]
        cdef Wide* numbers = &self.rows.numbers[row.first_number]
        cdef int* roots = &self.rows.operands[row.first]
        cdef int i
        terms = [
            (max(numbers[i + 1], -numbers[i + 1]), 2 * roots[i] + (numbers[i + 1] < 0))
            for i in range(row.size)
        ]
        terms.sort(key=self.reach, reverse=True)
        found = [(terms, numbers[0])]
        if row.comparison == EQUAL_TO:
            found.append(([(weight, x ^ 1) for weight, x in terms], -numbers[0]))
        return found


cdef Form form_of(Rows self, int place):
    cdef Row* row = &self.rows[place]
    cdef int* operands = self.operands.data() + row.first
    cdef int i
    cdef Term term
    cdef Form form
    if row.kind == LINEAR:
        form = Linear.__new__(Linear)
        (<Linear>form).comparison = <Comparison>row.comparison
        (<Linear>form).constant = self.numbers[row.first_number]
        (<Linear>form).terms.reserve(row.size)
        for i in range(row.size):
            term = Term(self.numbers[row.first_number + 1 + i], operands[i])
            (<Linear>form).terms.push_back(term)
    elif row.kind == DISJUNCTION:
        form = Disjunction.__new__(Disjunction)
        for i in range(row.size):
            (<Disjunction>form).propositions.push_back(operands[i])
    elif row.kind == MEMBERSHIP:
        form = Membership.__new__(Membership)
        (<Membership>form).node, (<Membership>form).values = operands[0], self.sets[place]
    else:
        form = Form(self.globals[place])
    form.condition, form.is_equivalence, form.simplified_at = row.condition, row.is_equivalence, 1
    return form


cdef int append(Rows self, Form form, int source, ModelDomains domains) except -1:
    cdef Row row = Row(self.operands.size(), self.numbers.size(), 0, 0, source, GLOBAL, 0, 0, 0)
    cdef int i
    row.condition, row.is_equivalence = form.condition, form.is_equivalence
    if type(form) is Linear:
        (<Linear>form).normalise(domains)
        row.kind, row.comparison = LINEAR, (<Linear>form).comparison
        row.is_domain_consistent = form.origin.consistency == "domain"
        self.numbers.push_back((<Linear>form).constant)
        for i in range(<int>(<Linear>form).terms.size()):
            self.operands.push_back((<Linear>form).terms[i].node)
            self.numbers.push_back((<Linear>form).terms[i].coefficient)
    elif type(form) is Disjunction:
        row.kind = DISJUNCTION
        for i in range(<int>(<Disjunction>form).propositions.size()):
            self.operands.push_back((<Disjunction>form).propositions[i])
    elif type(form) is Membership:
        row.kind, i = MEMBERSHIP, (<Membership>form).node
        self.operands.push_back(domains.resolve(i).parent)
        self.sets[self.rows.size()] = domains.preimage(i, (<Membership>form).values)
    else:
        self.globals[self.rows.size()] = form.origin
    row.size = self.operands.size() - row.first
    self.rows.push_back(row)
    return 0
