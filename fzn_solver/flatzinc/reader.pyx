# cython: boundscheck=False, wraparound=False
"""The items of `grammar.lark`, read into a `Model`."""

cimport cython

from fzn_solver.flatzinc.expressions cimport Expressions
from fzn_solver.flatzinc.items cimport Constraint, Variable
from fzn_solver.flatzinc.lexer cimport (
    T_ARRAY,
    T_BOOL,
    T_CLOSE_BRACE,
    T_CLOSE_BRACKET,
    T_CLOSE_PAREN,
    T_COLON,
    T_COMMA,
    T_CONSTRAINT,
    T_DECIMAL,
    T_DOTS,
    T_DOUBLE_COLON,
    T_END,
    T_EQUALS,
    T_FLOAT,
    T_INFINITY,
    T_INT,
    T_INTEGER,
    T_MAXIMIZE,
    T_MINIMIZE,
    T_NAME,
    T_OF,
    T_OPEN_BRACE,
    T_OPEN_BRACKET,
    T_OPEN_PAREN,
    T_PREDICATE,
    T_SATISFY,
    T_SEMICOLON,
    T_SET,
    T_SOLVE,
    T_UNION,
    T_VAR,
    Lexer,
    Token,
)

from sys import intern

from fzn_solver.flatzinc.consistency import CONSISTENCIES
from fzn_solver.flatzinc.expressions import LONG_ARRAY, MAX_ARRAY
from fzn_solver.flatzinc.gecode_names import rename_to_natives
from fzn_solver.flatzinc.intset import ALL_INTEGERS, BOOLEANS, INFINITY, IntSet
from fzn_solver.flatzinc.model import (
    Annotation,
    FloatSet,
    FloatVariable,
    Model,
    Output,
    SetVariable,
)
from fzn_solver.flatzinc.on_restart import move_to_search
from fzn_solver.flatzinc.origin import ORIGIN_ANNOTATIONS

#: Such an array costs memory out of all proportion to its text.
MAX_UNASSIGNED_ARRAY = 10_000_000

cdef enum:
    CHECKPOINT_ELEMENTS = 1024

cdef dict TYPE_WORDS = {
    T_BOOL: "a Boolean", T_INT: "an integer", T_FLOAT: "a float", T_SET: "a set of integers"
}


def read_model(bytes data not None, checkpoint=None):
    """Read FlatZinc text as it is written, or raise `InputError`.

    `checkpoint` is called about every millisecond, and may raise to abandon the reading.
    """
    return _Reader(Lexer(data, checkpoint)).read()


@cython.final
cdef class _Declaration:
    """What a declaration says before its value. One object serves them all in turn."""

    cdef int symbol
    cdef int line
    # Of its name.
    cdef Py_ssize_t position
    cdef bint is_array
    cdef long long length
    cdef bint is_variable
    # T_BOOL, T_INT, T_FLOAT or T_SET.
    cdef Token base
    cdef object domain
    cdef bint is_introduced
    cdef bint is_output_var
    # The arguments of `output_array`, or None.
    cdef tuple output_array


@cython.final
cdef class _Reader:
    cdef Lexer lexer
    cdef Expressions syntax
    cdef object model
    cdef list variables
    cdef list constraints
    cdef dict constraint_names
    cdef _Declaration declared
    # The symbols of the annotations that are not skipped.
    cdef int output_var, output_array, var_is_introduced, is_defined_var
    cdef dict consistencies, origin_fields

    def __init__(self, Lexer lexer not None):
        self.lexer = lexer
        self.syntax = Expressions(lexer)
        self.model = Model()
        self.variables = self.model.variables
        self.constraints = self.model.constraints
        self.constraint_names = {}
        self.declared = _Declaration()
        self.output_var = lexer.symbols.define(b"output_var")
        self.output_array = lexer.symbols.define(b"output_array")
        self.var_is_introduced = lexer.symbols.define(b"var_is_introduced")
        self.is_defined_var = lexer.symbols.define(b"is_defined_var")
        self.consistencies = {
            lexer.symbols.define(word.encode()): level for word, level in CONSISTENCIES.items()
        }
        self.origin_fields = {
            lexer.symbols.define(word.encode()): field for word, field in ORIGIN_ANNOTATIONS.items()
        }

    def read(self):
        self.lexer.advance()
        while True:
            self.syntax.item_start = self.lexer.start
            if self.lexer.token == T_CONSTRAINT:
                self.read_constraint()
            elif self.lexer.token == T_PREDICATE:
                self.skip_predicate()
            elif self.lexer.token == T_SOLVE:
                self.read_solve()
                self.syntax.expect(T_END)
                rename_to_natives(
                    self.constraints, self.constraint_names.values(), self.lexer.checkpoint
                )
                move_to_search(self.model, self.constraint_names.values())
                self.model.note_predicates(self.constraint_names.values())
                return self.model
            else:
                self.read_declaration()

    cdef int skip_predicate(self) except -1:
        self.syntax.expect(T_PREDICATE)
        self.syntax.expect(T_NAME)
        self.syntax.expect(T_OPEN_PAREN)
        while self.lexer.token in (
            T_NAME, T_INTEGER, T_DECIMAL, T_INFINITY, T_ARRAY, T_BOOL, T_FLOAT, T_INT, T_OF, T_SET,
            T_VAR, T_OPEN_BRACKET, T_CLOSE_BRACKET, T_OPEN_BRACE, T_CLOSE_BRACE, T_COMMA, T_COLON,
            T_DOTS, T_DOUBLE_COLON, T_UNION,
        ):
            self.lexer.advance()
        self.syntax.expect(T_CLOSE_PAREN)
        return self.syntax.expect(T_SEMICOLON)

    cdef int read_constraint(self) except -1:
        cdef Constraint constraint = Constraint.__new__(Constraint)
        cdef list args = []
        cdef object symbol
        constraint.line = self.lexer.line
        self.syntax.expect(T_CONSTRAINT)
        constraint.name = self.constraint_name(self.syntax.name())
        self.syntax.expect(T_OPEN_PAREN)
        while self.syntax.has_entry(T_CLOSE_PAREN, not args):
            args.append(self.syntax.value())
        constraint.args = tuple(args)
        constraint.consistency = ""
        while self.syntax.accept(T_DOUBLE_COLON):
            symbol = self.syntax.name()
            if symbol in self.origin_fields:
                self.model.note_origin(self.origin_fields[symbol], self.syntax.arguments(0))
                continue
            level = self.consistencies.get(symbol)
            if level is not None:
                constraint.consistency = level
            self.syntax.skip_arguments(0)
        self.constraints.append(constraint)
        return self.syntax.expect(T_SEMICOLON)

    cdef str constraint_name(self, key):
        name = self.constraint_names.get(key)
        if name is None:
            name = self.constraint_names[key] = intern(self.lexer.symbols.spelling(key))
        return name

    cdef int read_solve(self) except -1:
        cdef Py_ssize_t position
        self.model.solve_line = self.lexer.line
        self.syntax.expect(T_SOLVE)
        while self.syntax.accept(T_DOUBLE_COLON):
            name = self.lexer.symbols.spelling(self.syntax.name())
            self.model.search.append(Annotation(name, self.syntax.arguments(0)))
        if self.lexer.token == T_MINIMIZE or self.lexer.token == T_MAXIMIZE:
            self.model.sense = "minimize" if self.lexer.token == T_MINIMIZE else "maximize"
            self.lexer.advance()
            position = self.lexer.start
            self.model.objective = self.syntax.scalar()
            if not isinstance(self.model.objective, (Variable, int, FloatVariable, float)):
                raise self.lexer.error("the objective must be an integer or a float", position)
        else:
            self.syntax.expect(T_SATISFY)
        return self.syntax.expect(T_SEMICOLON)

    cdef int read_declaration(self) except -1:
        cdef _Declaration declared = self.declared
        declared.line = self.lexer.line
        self.read_type()
        self.syntax.expect(T_COLON)
        declared.position = self.lexer.start
        declared.symbol = self.syntax.name()
        self.read_declaration_annotations()
        if declared.is_array and declared.length > MAX_ARRAY and self.lexer.token == T_EQUALS:
            raise self.lexer.error(LONG_ARRAY, declared.position)
        value = self.syntax.value() if self.syntax.accept(T_EQUALS) else None
        self.syntax.expect(T_SEMICOLON)

        if value is None and not declared.is_variable:
            raise self.refusal("is a parameter without a value")
        meaning = self.array_meaning(value) if declared.is_array else self.scalar_meaning(value)
        self.syntax.declare(declared.symbol, meaning, declared.position)
        if declared.is_output_var or declared.output_array is not None:
            self.model.outputs.append(self.output(meaning))
        return 0

    cdef int read_type(self) except -1:
        cdef _Declaration declared = self.declared
        cdef Py_ssize_t position
        cdef long long first
        declared.is_array = self.syntax.accept(T_ARRAY)
        if declared.is_array:
            self.syntax.expect(T_OPEN_BRACKET)
            position = self.lexer.start
            first = self.syntax.integer()
            self.syntax.expect(T_DOTS)
            declared.length = max(0, self.syntax.integer())
            self.syntax.expect(T_CLOSE_BRACKET)
            self.syntax.expect(T_OF)
            if first != 1:
                raise self.lexer.error("the indices of a FlatZinc array start at 1", position)
        declared.is_variable = self.syntax.accept(T_VAR)
        cdef bint is_set = self.syntax.accept(T_SET)
        if is_set:
            self.syntax.expect(T_OF)
        position = self.lexer.start
        if self.lexer.token in (T_BOOL, T_INT, T_FLOAT):
            declared.base = self.lexer.token
            declared.domain = BOOLEANS if declared.base == T_BOOL else ALL_INTEGERS
            self.lexer.advance()
        else:
            declared.domain = self.syntax.domain()
            declared.base = T_FLOAT if type(declared.domain) is FloatSet else T_INT
        if is_set:
            if declared.base != T_INT:
                raise self.lexer.error("a set can hold only integers", position)
            declared.base = T_SET
        return 0

    cdef int read_declaration_annotations(self) except -1:
        cdef _Declaration declared = self.declared
        cdef int symbol
        declared.is_introduced = declared.is_output_var = False
        declared.output_array = None
        while self.syntax.accept(T_DOUBLE_COLON):
            symbol = self.syntax.name()
            if symbol == self.output_array:
                declared.output_array = self.syntax.arguments(0)
                continue
            if symbol == self.output_var:
                declared.is_output_var = True
            elif symbol == self.var_is_introduced or symbol == self.is_defined_var:
                declared.is_introduced = True
            self.syntax.skip_arguments(0)
        return 0

    cdef object scalar_meaning(self, value):
        if value is None:
            return self.new_variable(self.declared_name(), self.declared.domain)
        if not self.has_declared_type(value):
            raise self.refusal(f"must be {self.declared_type()}")
        cdef bint is_integer = self.declared.base == T_INT or self.declared.base == T_BOOL
        if is_integer and self.declared.is_variable and type(value) is not Variable:
            only = IntSet.between(int(value), int(value))
            domain = self.syntax.constants.intersect(self.declared.domain, only)
            return self.new_variable(self.declared_name(), domain)
        self.confine(value)
        return float(value) if self.declared.base == T_FLOAT and type(value) is int else value

    cdef list array_meaning(self, value):
        cdef Py_ssize_t i
        if value is None:
            return self.new_variables()
        if type(value) is not list:
            raise self.refusal("must be an array")
        cdef list elements = value
        if len(elements) != self.declared.length:
            raise self.refusal(
                f"is declared with length {self.declared.length}, but given length {len(elements)}"
            )
        for i in range(len(elements)):
            self.pause_at(i)
            if not self.has_declared_type(elements[i]):
                raise self.refusal(f"must have {self.declared_type()} at index {i + 1}")
            self.confine(elements[i])
        if self.declared.base == T_FLOAT:
            return [float(element) if type(element) is int else element for element in elements]
        return elements

    cdef list new_variables(self):
        cdef list variables = []
        cdef Py_ssize_t i
        if self.declared.length > MAX_UNASSIGNED_ARRAY:
            raise self.refusal(
                f"is longer than the limit of {MAX_UNASSIGNED_ARRAY} for an array without a value"
            )
        name = self.declared_name()
        for i in range(self.declared.length):
            self.pause_at(i)
            variables.append(self.new_variable(f"{name}[{i + 1}]", self.declared.domain))
        return variables

    cdef inline int pause_at(self, Py_ssize_t step) except -1:
        """Keep checkpoints coming in a loop that reads no text."""
        if (step + 1) % CHECKPOINT_ELEMENTS == 0 and self.lexer.checkpoint is not None:
            self.lexer.checkpoint()
        return 0

    cdef object new_variable(self, str name, domain):
        cdef _Declaration declared = self.declared
        if declared.base == T_FLOAT:
            domain = None if domain is ALL_INTEGERS else domain
            variable = FloatVariable(name, domain, declared.is_introduced, declared.line)
            self.model.float_variables.append(variable)
        elif declared.base == T_SET:
            variable = SetVariable(name, domain, declared.is_introduced, declared.line)
            self.model.set_variables.append(variable)
        else:
            variable = self.new_integer(name, domain)
        return variable

    cdef Variable new_integer(self, str name, domain):
        cdef Variable variable = Variable.__new__(Variable)
        variable.name = name
        variable.index = len(self.variables)
        variable.line = self.declared.line
        variable.is_bool = self.declared.base == T_BOOL
        variable.is_introduced = self.declared.is_introduced
        variable.domain = domain
        self.variables.append(variable)
        return variable

    cdef bint has_declared_type(self, value) except -1:
        cdef Token base = self.declared.base
        if type(value) is Variable:
            if (<Variable>value).is_bool:
                return self.declared.is_variable and base == T_BOOL
            return self.declared.is_variable and base == T_INT
        if type(value) is int:
            return base == T_INT or base == T_FLOAT
        if type(value) is bool:
            return base == T_BOOL
        if type(value) is float:
            return base == T_FLOAT
        if type(value) is FloatVariable:
            return self.declared.is_variable and base == T_FLOAT
        if type(value) is SetVariable:
            return self.declared.is_variable and base == T_SET
        return base == T_SET and type(value) is IntSet

    cdef int confine(self, value) except -1:
        """Hold a value of the right type to the declared domain."""
        domain = self.declared.domain
        if self.declared.base == T_BOOL or domain is ALL_INTEGERS:
            return 0
        if type(value) is Variable or type(value) is SetVariable:
            value.domain = self.syntax.constants.intersect(value.domain, domain)
        elif self.declared.base == T_FLOAT and self.declared.is_variable:
            arguments = (value, domain.ends())
            self.constraints.append(Constraint("float_dom", arguments, "", self.declared.line))
            self.model.needs_translation = True
        elif not ((value & domain) == value if self.declared.base == T_SET else value in domain):
            if not self.declared.is_variable:
                raise self.refusal("is given a value outside its declared domain")
            # No error: the model is merely unsatisfiable, and this makes it so.
            self.new_integer(self.declared_name(), IntSet())
        return 0

    cdef object output(self, meaning):
        cdef _Declaration declared = self.declared
        if declared.is_array and declared.is_output_var:
            raise self.refusal("is an array: it needs output_array, not output_var")
        if not declared.is_array and declared.output_array is not None:
            raise self.refusal("is not an array: it needs output_var, not output_array")
        if declared.base != T_INT and declared.base != T_BOOL and meaning != []:
            self.model.needs_translation = True
        if declared.is_array:
            return Output(self.declared_name(), meaning, self.output_index_sets())
        return Output(self.declared_name(), [meaning])

    cdef tuple output_index_sets(self):
        args = self.declared.output_array
        if len(args) != 1 or type(args[0]) is not list or not args[0]:
            raise self.refusal("needs a list of index ranges in output_array")
        cdef object cells = 1
        for index_set in args[0]:
            if type(index_set) is not IntSet or len(index_set.ranges) > 1:
                raise self.refusal("needs a list of index ranges in output_array")
            if index_set and (index_set.low == -INFINITY or index_set.high == INFINITY):
                raise self.refusal("needs finite index ranges in output_array")
            cells = min(cells * index_set.size, INFINITY)
        if cells != self.declared.length:
            raise self.refusal(
                f"has length {self.declared.length}, but its output_array ranges cover {cells}"
            )
        return tuple(args[0])

    cdef str declared_name(self):
        return self.lexer.symbols.spelling(self.declared.symbol)

    cdef str declared_type(self):
        return TYPE_WORDS[self.declared.base] + ("" if self.declared.is_variable else " constant")

    cdef object refusal(self, str complaint):
        return self.lexer.error(f"'{self.declared_name()}' {complaint}", self.declared.position)
