import time

import pytest

from fzn_solver.errors import InputError, Stopped
from fzn_solver.flatzinc.expressions import MAX_NESTING
from fzn_solver.flatzinc.intset import ALL_INTEGERS, INFINITY, IntSet
from fzn_solver.flatzinc.model import Annotation
from fzn_solver.flatzinc.reader import read_model


def read(items, solve="solve satisfy;"):
    return read_model(f"{items}\n{solve}".encode())


def test_an_alias_is_the_same_variable_with_both_domains():
    model = read("var 1..9: a; var {0,3,4}: b :: output_var = a;")
    (a,) = model.variables
    assert a.domain == IntSet.between(3, 4)
    assert model.outputs == [("b", [a], None, None)]


@pytest.mark.parametrize(("value", "domain"), [(3, [3]), (7, [])])
def test_an_assigned_variable_keeps_its_domain(value, domain):
    assert list(read(f"var 1..5: a = {value};").variables[0].domain) == domain


def test_an_array_confines_its_variables():
    model = read("var int: a; var int: b; array [1..2] of var 1..3: xs = [a, 2];")
    assert [v.domain for v in model.variables] == [IntSet.between(1, 3), ALL_INTEGERS]


def test_a_constant_outside_an_arrays_domain_leaves_an_empty_domain():
    assert [v.domain for v in read("array [1..1] of var 1..3: xs = [4];").variables] == [IntSet()]


def test_literals():
    model = read("constraint p(-0x1F, 0o17, 1.5, 1..5, {3,1,2,7}, 1..0, 2..infinity, true);")
    assert repr(model.constraints[0].args) == repr(
        (
            -31,
            15,
            1.5,
            IntSet.between(1, 5),
            IntSet(((1, 3), (7, 7))),
            IntSet(),
            IntSet.between(2, INFINITY),
            True,
        )
    )


def test_equal_things_share_one_object():
    model = read(
        "array [1..2] of int: c = [1000, 1000]; var 1..3: a; var 0..1: b; var {1,2,3}: d;"
        "constraint int_le(c, a); constraint int_le(c, b);"
    )
    first, second = model.constraints
    assert first.name is second.name
    assert first.args[0] is second.args[0]
    assert first.args[0][0] is first.args[0][1]
    assert model.variables[0].domain is model.variables[2].domain


def test_search_annotations_resolve_names():
    model = read(
        "var 1..3: a; array [1..1] of var int: xs = [a];",
        'solve :: seq_search([int_search(xs, first_fail)]) :: note("a;%\\"") maximize xs[1];',
    )
    (a,) = model.variables
    assert model.search == [
        Annotation("seq_search", ([Annotation("int_search", ([a], Annotation("first_fail")))],)),
        Annotation("note", ('a;%"',)),
    ]
    assert (model.sense, model.objective, model.solve_line) == ("maximize", a, 2)


def test_many_names_stay_apart_and_know_their_lines():
    names = [f"X_INTRODUCED_{i}_" for i in range(50_000)]
    model = read(
        "".join(f"var bool: {n};\n" for n in names) + f"constraint p([{','.join(names)}]);"
    )
    assert [v.name for v in model.constraints[0].args[0]] == names
    assert [v.line for v in model.variables] == list(range(1, len(names) + 1))


# `@` marks the place that the error must name.
@pytest.mark.parametrize(
    ("marked", "complaint"),
    [
        ("var 1..3: x\n@solve satisfy;", "expected '::', ';' or '=', but found 'solve'"),
        ("var 1..3: x;\n@", "or the solve item, but found the end of the file"),
        ("solve satisfy; @solve satisfy;", "expected the end of the file"),
        ("array [1..@n] of int: c = [];", "expected an integer, but found 'n'"),
        ('solve :: note("é") :: f(@"open) satisfy;', "a string that does not end"),
        ("var 1..3: @é;", "found 'é'"),
        ("var 1..3: x;@\0", "found '\\x00'"),
        ("constraint int_le(@y, 1);", "'y' is not declared"),
        ("var int: x = @x;", "'x' is not declared"),
        ("var int: x;\nvar bool: @x;", "'x' is declared twice"),
        ("int: n = @9223372036854775808;", "beyond 64 bits"),
        ("int: n = @-0x10000000000000001;", "beyond 64 bits"),
        ("var 1..3: n; var float: @x = n;", "must be a float"),
        ("var float: x; var set of 1..3: @s = x;", "must be a set of integers"),
        ("var set of @0.0..1.0: s;", "only integers"),
        ("set of @bool: s = {};", "only integers"),
        ("int: @n;", "without a value"),
        ("1..3: @n = 4;", "outside its declared domain"),
        ("var bool: @b = 1;", "must be a Boolean"),
        ("var bool: b; var int: @x = b;", "must be an integer"),
        ("var int: x; int: @n = x;", "must be an integer constant"),
        ("array [1..2] of int: @c = [1, true];", "at index 2"),
        ("array [1..3] of int: @c = [1, 2];", "length 3, but given length 2"),
        ("array [1..1] of int: @c = 1;", "must be an array"),
        ("array [@0..1] of int: c = [1, 2];", "start at 1"),
        ("array [1..999999999999] of var int: @xs;", "limit of 10000000"),
        ("array [1..1] of int: c = [1]; constraint p([@c]);", "cannot hold an array"),
        ("array [1..1] of int: c = [1]; constraint p(@c[2]);", "index 2 is outside 'c'"),
        ("int: n = 1; constraint p(@n[1]);", "'n' is not an array"),
        ("array [1..1] of var int: @xs :: output_var = [1];", "needs output_array"),
        ("var int: @x :: output_array([1..1]);", "needs output_var"),
        ("array [1..1] of var int: @xs :: output_array([1..2]) = [1];", "ranges cover 2"),
        ("array [1..1] of var int: @xs :: output_array(1) = [1];", "list of index ranges"),
        ("0.0..0.5: @f = 1.0;", "outside its declared domain"),
        ("solve minimize @{1};", "objective must be an integer"),
    ],
)
def test_errors_name_the_cause_and_the_place(marked, complaint):
    before = marked.partition("@")[0].split("\n")
    with pytest.raises(InputError) as caught:
        read_model(marked.replace("@", "").encode())
    assert complaint in caught.value.message
    assert (caught.value.line, caught.value.column) == (len(before), len(before[-1]) + 1)


@pytest.mark.parametrize("item", ["solve", "var int: x"])
@pytest.mark.parametrize("opener", ["[", "f("])
def test_deep_nesting_is_refused(item, opener):
    with pytest.raises(InputError, match=f"limit of {MAX_NESTING} levels"):
        read_model(f"{item} :: f({opener * 100_000}".encode())


def test_a_syntax_error_in_a_huge_item_is_worded_quickly():
    numbers = b"12345," * 500_000
    data = b"constraint p([" + numbers + b"], [" + numbers + b" 1 2]);"
    started = time.process_time()
    with pytest.raises(InputError, match="but found '2'") as caught:
        read_model(data)
    # Lark would need over ten seconds for the whole item.
    assert time.process_time() - started < 2
    assert caught.value.column == len(data) - 3


@pytest.mark.parametrize(
    "item",
    [
        b"constraint p([" + b"1," * 500_000 + b"]);",
        b"constraint p() :: f([" + b"1," * 500_000 + b"]);",
        b"var {" + b"1," * 500_000 + b"}: x;",
        b"array [1..500000] of var int: xs;",
    ],
    ids=["array", "annotation", "set", "unassigned array"],
)
def test_a_checkpoint_can_stop_the_reading_inside_one_item(item):
    calls = []

    def stop_at_tenth_call():
        calls.append(None)
        if len(calls) == 10:
            raise Stopped

    with pytest.raises(Stopped):
        read_model(item + b"solve satisfy;", stop_at_tenth_call)
