"""The compiled reader accepts what the grammar accepts, and means the same by it."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lark import UnexpectedInput

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.reader import read_model
from tests.flatzinc.reference_reader import CONSISTENCIES, Refused, read_reference

LARGEST = 2**63 - 1
STRAY_TEXT = f"""
    array bool constraint false float infinity int maximize of predicate satisfy set solve true var
    union ' '' 'x0' x0 x1 output_var output_array ( ) [ ] {{ }} , ; : :: .. = . - + " "s" é \0 %
    -infinity -infinityx 0 1 -2 1.5 1e3 1e 1. 0x 0o8 {LARGEST + 1}
"""
STRAY_TOKENS = STRAY_TEXT.split()
PREDICATE = "predicate p ( array [ int , int ] of var 1 .. 3 : x0 :: a , set of int : s )"
KINDS = ["int", "bool", "float", "set of int"]
SEPARATORS = [" ", " ", " ", "\n", "\t", "\r\n", ' % note; "é\n']

thorough = settings(
    max_examples=400, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


class Writer:
    """Writes a valid file as a list of tokens."""

    def __init__(self, random):
        self.random = random
        self.scalars = {kind: [] for kind in KINDS}
        self.arrays = {kind: [] for kind in KINDS}
        self.names = []

    def one_of(self, *makers):
        return self.random.choice(makers)()

    def listed(self, opener, make, closer, count=None):
        count = self.random.randrange(4) if count is None else count
        tokens = [token for _ in range(count) for token in (*make(), ",")]
        return [opener, *(tokens if self.random.random() < 0.2 else tokens[:-1]), closer]

    def integer(self):
        value = self.random.choice([*range(-3, 7), 4097, -4095, LARGEST, -LARGEST])
        return [self.random.choice(["{}", "{}", "{:+}", "{:#x}", "{:#o}", "{:03}"]).format(value)]

    def boolean(self):
        return [self.random.choice(["true", "false"])]

    def decimal(self):
        return [self.random.choice(["1.5", "-0.25", "2e3", "1.0E-2", "99999999999999999999.5"])]

    def string(self):
        return [self.random.choice(['""', '"a;%b"', r'"\"\\n\n\q\\"', '"é"'])]

    def bound(self):
        return self.one_of(self.integer, self.integer, lambda: ["infinity"], lambda: ["-infinity"])

    def integer_set(self):
        tokens = self.piece()
        while self.random.random() < 0.25:
            tokens += ["union", *self.piece()]
        return tokens

    def piece(self):
        return self.one_of(
            lambda: [*self.bound(), "..", *self.bound()],
            lambda: self.listed("{", self.integer, "}"),
        )

    def float_set(self):
        return self.one_of(
            lambda: [*self.decimal(), "..", *self.one_of(self.decimal, self.bound)],
            lambda: self.listed("{", self.decimal, "}", 2),
            lambda: [*self.piece(), "union", *self.float_set()],
        )

    def domain(self, kind):
        if kind == "bool" or self.random.random() < 0.3:
            return kind.split()
        if kind == "float":
            return self.float_set()
        return [*kind.split()[:-1], *self.integer_set()]

    def operand(self, kind):
        constants = [self.integer, self.boolean, self.decimal, self.integer_set]
        choices = [constants[KINDS.index(kind)]()]
        choices += [[name] for name in self.scalars[kind]]
        choices += [[name, "[", str(length), "]"] for name, length in self.arrays[kind] if length]
        return self.random.choice(choices)

    def scalar(self):
        return self.one_of(
            lambda: self.operand("int"),
            lambda: self.operand("bool"),
            self.decimal,
            self.integer_set,
        )

    def value(self):
        return self.one_of(
            self.scalar,
            lambda: self.listed("[", self.scalar, "]"),
            lambda: [self.random.choice([*self.names, "0"])],
        )

    def term(self, depth):
        nested = [
            lambda: self.listed("[", lambda: self.term(depth - 1), "]"),
            lambda: self.annotation(depth - 1),
        ]
        return self.one_of(self.value, self.string, *(nested if depth > 0 else []))

    def annotation(self, depth):
        name = self.random.choice([*CONSISTENCIES, "is_defined_var", "var_is_introduced", "f"])
        return self.one_of(
            lambda: [name], lambda: [name, *self.listed("(", lambda: self.term(depth), ")")]
        )

    def annotations(self):
        return [t for _ in range(self.random.randrange(3)) for t in ("::", *self.annotation(2))]

    def new_name(self):
        shapes = ["x{}", "_{}", "infinity{}", "X_INTRODUCED_{}", "'é;{}'"]
        return self.random.choice(shapes).format(len(self.names))

    def variable(self):
        name, kind = self.new_name(), self.random.choice(["int", *KINDS])
        tokens = ["var", *self.domain(kind), ":", name, *self.annotations()]
        is_output, is_assigned = self.random.random() < 0.5, self.random.random() < 0.5
        if self.random.random() < 0.6:
            tokens += ["::", "output_var"] * is_output + ["=", *self.operand(kind)] * is_assigned
            self.scalars[kind].append(name)
        else:
            length = self.random.randrange(4)
            tokens = [*f"array [ 1 .. {length} ] of".split(), *tokens]
            tokens += f":: output_array ( [ 0 .. {length - 1} , 2 .. 2 ] )".split() * is_output
            tokens += [
                "=",
                *self.listed("[", lambda: self.operand(kind), "]", length),
            ] * is_assigned
            self.arrays[kind].append((name, length))
        self.names.append(name)
        return tokens

    def parameter(self):
        kinds = {
            "int": self.integer,
            "bool": self.boolean,
            "float": self.decimal,
            "set of int": self.integer_set,
        }
        name, kind = self.new_name(), self.random.choice(list(kinds))
        self.names.append(name)
        if self.random.random() < 0.5:
            return [*kind.split(), ":", name, "=", *kinds[kind]()]
        elements = self.listed("[", kinds[kind], "]", 2)
        return [*f"array [ 1 .. 2 ] of {kind} : {name} =".split(), *elements]

    def predicate(self):
        return PREDICATE.split()

    def constraint(self):
        return ["constraint", "p", *self.listed("(", self.value, ")"), *self.annotations()]

    def file(self):
        tokens = []
        for _ in range(self.random.randrange(8)):
            makers = self.variable, self.variable, self.parameter, self.predicate, self.constraint
            tokens += [*self.one_of(*makers), ";"]
        sense = self.random.choice(["satisfy", "minimize", "maximize"])
        objective = [] if sense == "satisfy" else self.operand("int")
        return [*tokens, "solve", *self.annotations(), sense, *objective, ";"]


def lay_out(tokens, random):
    """Join tokens, often with nothing in between where that keeps them apart."""
    text = ""
    for token in tokens:
        may_touch = token in "()[]{},;" or token == ".." or text[-1:] in "()[]{},;."
        text += ("" if may_touch and random.random() < 0.7 else random.choice(SEPARATORS)) + token
    return text


def summary(model):
    """Variables print as their names, and repr tells True from 1."""
    return repr(
        [
            [(v.name, v.index, v.domain, v.is_bool, v.is_introduced) for v in model.variables],
            [
                (c.name, c.args, c.consistency, c.name == "float_dom" or c.line)
                for c in model.constraints
            ],
            (model.outputs, model.sense, model.objective, model.search, model.solve_line),
        ]
    )


def place_of(error, text):
    # Lark puts the end of the text at its last token.
    if getattr(error, "token", None) is not None and error.token.type == "$END":
        return text.count("\n") + 1, len(text) - text.rfind("\n")
    return error.line, error.column


def refusal_of(text):
    with pytest.raises(InputError) as caught:
        read_model(text.encode())
    return caught.value


@thorough
@given(st.randoms(use_true_random=True))
def test_valid_files_mean_the_same(random):
    text = lay_out(Writer(random).file(), random)
    assert summary(read_model(text.encode())) == summary(read_reference(text))


@thorough
@given(st.randoms(use_true_random=True))
def test_damaged_files_are_judged_the_same(random):
    tokens = Writer(random).file()
    for _ in range(random.randint(1, 2)):
        at = random.randrange(len(tokens))
        stray = random.choice(random.choice([STRAY_TOKENS, tokens]))
        tokens[at : at + 1] = random.choice([[], [stray], [stray, tokens[at]]])
    text = lay_out(tokens, random)

    try:
        expected = read_reference(text)
    except Refused:
        assert not refusal_of(text).message.startswith("syntax error")
    except UnexpectedInput as syntax_error:
        error = refusal_of(text)
        if error.message.startswith("syntax error"):
            assert (error.line, error.column) == place_of(syntax_error, text)
        else:
            # The reader stops at the first fault of any kind, and lark sees only syntax.
            assert (error.line, error.column) <= place_of(syntax_error, text)
    else:
        assert summary(read_model(text.encode())) == summary(expected)
