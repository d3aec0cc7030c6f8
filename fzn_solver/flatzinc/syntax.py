"""The grammar, and syntax errors worded from it. Importing lark is slow: do it only to fail."""

from functools import cache
from importlib.resources import files

from lark import Lark

_TERMINAL_WORDS = {
    "$END": "the end of the file",
    "FLOAT": "a number",
    "INFINITY": "a number",
    "INT": "a number",
    "NAME": "a name",
    "STRING": "a string",
}
_LONGEST_QUOTE = 40


@cache
def grammar() -> Lark:
    text = files(__package__).joinpath("grammar.lark").read_text("utf-8")
    return Lark(text, parser="lalr", lexer="basic")


def word_syntax_error(accepted: str, found: str) -> str:
    """Say why the token `found` (empty at the end) cannot follow the start of an item."""
    parser = grammar().parse_interactive(accepted)
    parser.exhaust_lexer()
    expected = parser.accepts()  # type: ignore[no-untyped-call]
    if not accepted:
        wanted = "a declaration, a constraint or the solve item"
    elif "INT" in expected and "FLOAT" not in expected:
        wanted = "an integer"
    else:
        wanted = _either(sorted({_describe_terminal(name) for name in expected}))
    return f"syntax error: expected {wanted}, but found {_describe_token(found)}"


def _describe_terminal(name: str) -> str:
    return _TERMINAL_WORDS.get(name) or repr(grammar().get_terminal(name).pattern.value)


def _describe_token(text: str) -> str:
    if not text:
        return _TERMINAL_WORDS["$END"]
    if text == '"':
        return "a string that does not end on its line"
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def _either(choices: list[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last
