# cython: boundscheck=False, wraparound=False
"""The items of JSON FlatZinc, as MiniZinc 2.8 and later write it, read into a `Model`."""

cimport cython

from fzn_solver.flatzinc.items cimport Constraint, Variable
from fzn_solver.flatzinc.json_scanner cimport Mark, Scanner
from fzn_solver.flatzinc.json_values cimport (
    W_A,
    W_ANN,
    W_ARGS,
    W_ARRAYS,
    W_BOOL,
    W_CONSTRAINTS,
    W_DEFINED,
    W_DOMAIN,
    W_FLOAT,
    W_ID,
    W_INT,
    W_INTRODUCED,
    W_METHOD,
    W_OBJECTIVE,
    W_OUTPUT,
    W_RHS,
    W_SET_OF_INT,
    W_SOLVE,
    W_TYPE,
    W_VAR_IS_INTRODUCED,
    W_VARIABLES,
    Values,
)

from sys import intern

from fzn_solver.flatzinc.consistency import CONSISTENCIES
from fzn_solver.flatzinc.expressions import MAX_ARRAY
from fzn_solver.flatzinc.gecode_names import rename_to_natives
from fzn_solver.flatzinc.intset import ALL_INTEGERS, BOOLEANS, INFINITY, IntSet
from fzn_solver.flatzinc.model import Annotation, FloatVariable, Model, Output, SetVariable
from fzn_solver.flatzinc.on_restart import move_to_search
from fzn_solver.flatzinc.origin import ORIGIN_ANNOTATIONS

cdef enum:
    SECTIONS = 5
    MISSING = -1
    CHECKPOINT_ELEMENTS = 1 << 16


def read_json_model(bytes data not None, checkpoint=None):
    """Read JSON FlatZinc as it is written, or raise `InputError`.

    `checkpoint` is called about every millisecond, and may raise to abandon the reading.
    """
    return _Reader(Scanner(data, checkpoint)).read()


cdef bint fit(index_sets, length) except -1:
    """Whether they are finite ranges that an array of this length fills."""
    cdef object cells = 1
    if type(index_sets) is not list or not index_sets:
        return False
    for index_set in index_sets:
        if type(index_set) is not IntSet or len(index_set.ranges) > 1:
            return False
        if index_set and (index_set.low == -INFINITY or index_set.high == INFINITY):
            return False
        cells = min(cells * index_set.size, INFINITY)
    return cells == length


@cython.final
cdef class _Reader:
    cdef Scanner scanner
    cdef Values values
    cdef object model
    cdef list variables
    cdef list constraints
    cdef dict constraint_names
    cdef dict consistencies, origin_fields
    # Variables, each with the mark of its `rhs`, which may name a later variable.
    cdef list assignments
    # By an array's symbol, the mark of its annotations, if they may include `output_array`.
    cdef dict array_annotations
    # What the last list of annotations had.
    cdef str consistency
    cdef bint has_introduced, has_call

    def __init__(self, Scanner scanner not None):
        self.scanner = scanner
        self.values = Values(scanner, MAX_ARRAY)
        self.model = Model()
        self.variables = self.model.variables
        self.constraints = self.model.constraints
        self.constraint_names = {}
        self.assignments = []
        self.array_annotations = {}
        self.consistencies = {
            scanner.symbols.define(word.encode()): level for word, level in CONSISTENCIES.items()
        }
        self.origin_fields = {
            scanner.symbols.define(word.encode()): field
            for word, field in ORIGIN_ANNOTATIONS.items()
        }

    def read(self):
        """One pass in MiniZinc's order. A section that precedes the names it may use waits."""
        cdef Scanner scanner = self.scanner
        cdef Mark[SECTIONS] starts
        cdef bint[SECTIONS] is_read
        cdef bint is_first = True
        cdef Py_ssize_t position
        cdef int key
        for key in range(SECTIONS):
            starts[key].at, is_read[key] = MISSING, False
        scanner.open(c'{', "an object")
        while scanner.has_entry(c'}', is_first):
            is_first = False
            position = scanner.place.at
            key = scanner.key()
            if key >= SECTIONS:
                scanner.skip(0)
                continue
            if starts[key].at != MISSING:
                raise self.about(key, "is given twice", position)
            starts[key] = scanner.place
            if key == W_VARIABLES or is_read[<int>(W_VARIABLES if key == W_ARRAYS else W_ARRAYS)]:
                self.read_section(key)
                is_read[key] = True
            else:
                # The sections have levels of their own above their annotations.
                scanner.skip(-2)
        position = scanner.place.at - 1
        scanner.expect_end()
        for key in range(SECTIONS):
            if starts[key].at != MISSING and not is_read[key]:
                scanner.go_to(starts[key])
                self.read_section(key)
        if starts[<int>W_SOLVE].at == MISSING:
            raise scanner.error("the model needs 'solve'", position)
        rename_to_natives(self.constraints, self.constraint_names.values(), scanner.checkpoint)
        move_to_search(self.model, self.constraint_names.values())
        self.model.note_predicates(self.constraint_names.values())
        return self.model

    cdef int read_section(self, int key) except -1:
        cdef bint is_first = True
        cdef bint is_object = key == W_VARIABLES or key == W_ARRAYS
        if key == W_SOLVE:
            return self.read_solve()
        if is_object:
            self.scanner.open(c'{', "an object of declarations")
        else:
            self.scanner.open(c'[', "a list")
        while self.scanner.has_entry(c'}' if is_object else c']', is_first):
            is_first = False
            if key == W_CONSTRAINTS:
                self.read_constraint()
            elif key == W_VARIABLES:
                self.read_variable()
            elif key == W_ARRAYS:
                self.read_array()
            elif key == W_OUTPUT:
                self.read_output()
        return self.read_assignments() if key == W_VARIABLES else 0

    cdef int read_variable(self) except -1:
        cdef Scanner scanner = self.scanner
        cdef Py_ssize_t position = scanner.place.at
        cdef int symbol, key, kind = MISSING, line = scanner.place.line
        cdef bint is_first = True, is_introduced = False
        cdef Mark end, early_domain, rhs
        early_domain.at = rhs.at = MISSING
        symbol = scanner.key()
        name = self.values.name(symbol, position)
        domain = None
        scanner.open(c'{', "an object that describes a variable")
        while scanner.has_entry(c'}', is_first):
            is_first = False
            key = scanner.key()
            if key == W_TYPE:
                if kind != MISSING:
                    raise self.about(symbol, "is given two types", position)
                kind = scanner.symbol("the name of a type")
                if kind not in (W_INT, W_BOOL, W_FLOAT, W_SET_OF_INT):
                    raise self.wrong_type(symbol, kind, position)
            elif key == W_DOMAIN and kind != MISSING:
                domain = self.domain(kind)
            elif key == W_ANN:
                self.scan_annotations()
                is_introduced |= self.has_introduced
            else:
                if key == W_INTRODUCED or key == W_DEFINED:
                    is_introduced |= scanner.peek() == c't'
                elif key == W_RHS:
                    rhs = scanner.place
                elif key == W_DOMAIN:
                    early_domain = scanner.place
                scanner.skip(0)
        if kind == MISSING:
            raise self.about(symbol, "needs a 'type'", position)
        if early_domain.at != MISSING:
            end, scanner.place = scanner.place, early_domain
            domain = self.domain(kind)
            scanner.place = end
        variable = self.new_variable(name, kind, domain, is_introduced, line)
        if rhs.at != MISSING:
            self.assignments.append((variable, rhs.at, rhs.line))
        return self.values.declare(symbol, variable, position)

    cdef object domain(self, int kind):
        return self.values.float_ranges() if kind == W_FLOAT else self.values.ranges()

    cdef object new_variable(self, str name, int kind, domain, bint is_introduced, int line):
        if kind == W_FLOAT:
            other = FloatVariable(name, domain, is_introduced, line)
            self.model.float_variables.append(other)
            return other
        if domain is None:
            domain = BOOLEANS if kind == W_BOOL else ALL_INTEGERS
        elif kind == W_BOOL:
            domain = self.scanner.constants.intersect(BOOLEANS, domain)
        if kind == W_SET_OF_INT:
            other = SetVariable(name, domain, is_introduced, line)
            self.model.set_variables.append(other)
            return other
        cdef Variable variable = Variable.__new__(Variable)
        variable.name = name
        variable.index = len(self.variables)
        variable.line = line
        variable.is_bool = kind == W_BOOL
        variable.is_introduced = is_introduced
        variable.domain = domain
        self.variables.append(variable)
        return variable

    cdef int read_assignments(self) except -1:
        cdef Mark end = self.scanner.place
        cdef Py_ssize_t position
        for variable, at, line in self.assignments:
            self.scanner.go_to(Mark(at, line))
            self.scanner.peek()
            position = self.scanner.place.at
            wanted = self.assign(variable, self.values.scalar())
            if wanted is not None:
                raise self.scanner.error(f"{variable.name!r} must be {wanted}", position)
        return self.scanner.go_to(end)

    cdef str assign(self, variable, value):
        """If the value is of another type, say what it should be."""
        if type(variable) is FloatVariable:
            equality = "float_eq"
            if type(value) not in (FloatVariable, float, int):
                return "a float"
        elif type(variable) is SetVariable:
            equality = "set_eq"
            if type(value) not in (SetVariable, IntSet):
                return "a set of integers"
        elif type(value) is Variable and value.is_bool == variable.is_bool:
            equality = "bool_eq" if variable.is_bool else "int_eq"
        elif type(value) is (bool if variable.is_bool else int):
            only = IntSet.between(int(value), int(value))
            variable.domain = self.scanner.constants.intersect(variable.domain, only)
            return None
        else:
            return "a Boolean" if variable.is_bool else "an integer"
        self.constraints.append(Constraint(equality, (variable, value), "", variable.line))
        return None

    cdef int read_array(self) except -1:
        cdef Scanner scanner = self.scanner
        cdef Py_ssize_t position = scanner.place.at
        cdef int key, symbol = scanner.key()
        cdef bint is_first = True
        cdef Mark start
        elements = None
        self.values.name(symbol, position)
        scanner.open(c'{', "an object that describes an array")
        while scanner.has_entry(c'}', is_first):
            is_first = False
            key = scanner.key()
            if key == W_A:
                elements = self.values.array()
            elif key == W_ANN:
                start = scanner.place
                self.scan_annotations()
                if self.has_call:
                    self.array_annotations[symbol] = start.at, start.line
            else:
                scanner.skip(0)
        if elements is None:
            raise self.about(symbol, "needs its elements, as 'a'", position)
        return self.values.declare(symbol, elements, position)

    cdef int read_constraint(self) except -1:
        cdef Scanner scanner = self.scanner
        cdef Constraint constraint = Constraint.__new__(Constraint)
        cdef Py_ssize_t position = scanner.place.at
        cdef bint is_first = True
        cdef int key
        constraint.line = scanner.place.line
        constraint.consistency = ""
        scanner.open(c'{', "an object that describes a constraint")
        while scanner.has_entry(c'}', is_first):
            is_first = False
            key = scanner.key()
            if key == W_ID:
                constraint.name = self.constraint_name(scanner.symbol("a name"), position)
            elif key == W_ARGS:
                constraint.args = self.arguments()
            elif key == W_ANN:
                self.scan_annotations(True)
                constraint.consistency = self.consistency
            else:
                scanner.skip(0)
        if constraint.name is None or constraint.args is None:
            raise scanner.error("a constraint needs 'id' and 'args'", position)
        self.constraints.append(constraint)
        return 0

    cdef int scan_call(self) except -1:
        cdef Scanner scanner = self.scanner
        cdef Mark arguments, end
        cdef bint is_first = True
        cdef int key
        field, arguments.at = None, MISSING
        scanner.open(c'{', "an annotation")
        while scanner.has_entry(c'}', is_first):
            is_first = False
            key = scanner.key()
            if key == W_ID and scanner.peek() == c'"':
                field = self.origin_fields.get(scanner.symbol(None))
                continue
            if key == W_ARGS:
                arguments = scanner.place
            scanner.skip(2)
        if field is not None and arguments.at != MISSING:
            end, scanner.place = scanner.place, arguments
            self.model.note_origin(field, tuple(self.values.terms(1)))
            scanner.place = end
        return 0

    cdef str constraint_name(self, key, Py_ssize_t position):
        name = self.constraint_names.get(key)
        if name is None:
            name = self.constraint_names[key] = intern(self.values.name(key, position))
        return name

    cdef tuple arguments(self):
        cdef list args = []
        self.scanner.open(c'[', "a list of arguments")
        while self.scanner.has_entry(c']', not args):
            args.append(self.values.value())
        return tuple(args)

    cdef int scan_annotations(self, bint notes_origin=False) except -1:
        """Note the atoms that matter, and build nothing but a constraint's origin."""
        cdef bint is_first = True
        cdef int symbol
        self.consistency = ""
        self.has_introduced = self.has_call = False
        self.scanner.open(c'[', "a list of annotations")
        while self.scanner.has_entry(c']', is_first):
            is_first = False
            if self.scanner.peek() == c'"':
                symbol = self.scanner.symbol(None)
                self.has_introduced |= symbol == W_VAR_IS_INTRODUCED
                self.consistency = self.consistencies.get(symbol, self.consistency)
            else:
                self.has_call = True
                if notes_origin and self.scanner.peek() == c'{':
                    self.scan_call()
                else:
                    self.scanner.skip(1)
        return 0

    cdef int read_output(self) except -1:
        cdef Py_ssize_t i, position = self.scanner.place.at
        cdef int symbol = self.scanner.symbol("a name")
        meaning = self.values.reference(symbol, position)
        name = self.scanner.symbols.spelling(symbol)
        if type(meaning) is not list:
            self.model.outputs.append(Output(name, [meaning]))
            return 0
        cdef list operands = meaning
        for i in range(len(operands)):
            if (i + 1) % CHECKPOINT_ELEMENTS == 0 and self.scanner.checkpoint is not None:
                self.scanner.checkpoint()
            if not isinstance(operands[i], (Variable, int)):
                self.model.needs_translation = True
        self.model.outputs.append(Output(name, operands, self.index_sets(symbol, len(operands))))
        return 0

    cdef tuple index_sets(self, int symbol, length):
        cdef Mark end = self.scanner.place
        if symbol in self.array_annotations:
            at, line = self.array_annotations[symbol]
            self.scanner.go_to(Mark(at, line))
            terms = self.values.terms(0)
            self.scanner.go_to(end)
            for term in terms:
                if type(term) is Annotation and term.name == "output_array":
                    if len(term.args) == 1 and fit(term.args[0], length):
                        return tuple(term.args[0])
        return (IntSet.between(1, length),)

    cdef int read_solve(self) except -1:
        cdef Scanner scanner = self.scanner
        cdef bint is_first = True
        cdef Py_ssize_t position
        cdef int key
        scanner.peek()
        cdef Mark start = scanner.place
        method = objective = None
        self.model.solve_line = start.line
        scanner.open(c'{', "an object with a 'method'")
        while scanner.has_entry(c'}', is_first):
            is_first = False
            key = scanner.key()
            scanner.peek()
            position = scanner.place.at
            if key == W_METHOD:
                method = scanner.symbols.spelling(scanner.symbol("the name of a method"))
                if method not in ("satisfy", "minimize", "maximize"):
                    message = f"the method must be satisfy, minimize or maximize, not {method!r}"
                    raise scanner.error(message, position)
            elif key == W_OBJECTIVE and scanner.peek() != c'n':
                objective = self.values.scalar()
                if not isinstance(objective, (Variable, int, FloatVariable, float)):
                    raise scanner.error("the objective must be an integer or a float", position)
            elif key == W_ANN:
                self.model.search = self.values.terms(0)
                for annotation in self.model.search:
                    if type(annotation) is not Annotation:
                        raise scanner.error("'ann' must be a list of annotations", position)
            else:
                scanner.skip(0)
        if method is None:
            raise scanner.error("'solve' needs a 'method'", start.at)
        self.model.sense = method
        if method != "satisfy":
            if objective is None:
                raise scanner.error(f"'solve' needs an 'objective' to {method}", start.at)
            self.model.objective = objective
        return 0

    cdef object wrong_type(self, int symbol, int kind, Py_ssize_t position):
        name = self.scanner.symbols.spelling(kind)
        complaint = f"has the type {name!r}: the types are int, bool, float and set of int"
        return self.about(symbol, complaint, position)

    cdef object about(self, int symbol, str complaint, Py_ssize_t position):
        spelling = self.scanner.symbols.spelling(symbol)
        return self.scanner.error(f"{spelling!r} {complaint}", position)
