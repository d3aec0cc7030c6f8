"""Variables, constants and domains, and how CP-SAT's text format writes them."""

from collections.abc import Iterable, Sequence

LOWEST, HIGHEST = -(2**63), 2**63 - 1


class Unsupported(Exception):
    """The model has something that cannot be translated. The message says what."""


class Var(int):
    """A variable's index in the model. Where a term is wanted, a plain int is a constant."""


Terms = Sequence[int]
#: The ends of its ranges, in rising order: low, high, low, high...
Domain = list[int]


def domain_of(values: Iterable[int]) -> Domain:
    domain: Domain = []
    for value in sorted(set(values)):
        if domain and domain[-1] == value - 1:
            domain[-1] = value
        else:
            domain += [value, value]
    return domain


def values_of(domain: Domain) -> list[int]:
    ranges = zip(domain[::2], domain[1::2], strict=True)
    return [value for low, high in ranges for value in range(low, high + 1)]


def complement(domain: Domain) -> Domain:
    return [LOWEST, *(end + (1 if place % 2 else -1) for place, end in enumerate(domain)), HIGHEST]


def expression(x: int, sign: int = 1, offset: int = 0) -> str:
    if type(x) is Var:
        return f"{{vars:{x} coeffs:{sign} offset:{offset}}}"
    return f"{{offset:{sign * x + offset}}}"


def expressions(xs: Terms, sign: int = 1) -> str:
    return f"[{','.join([expression(x, sign) for x in xs])}]"
