"""Checks what a user's own function returns, before the engine sees any of it."""

from collections.abc import Iterator, Set
from reprlib import repr as short_repr
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fzn_solver.learned.own.variables import Integers, Reals


class BadAnswer(ValueError):
    """Its text says what was given, and what is needed."""


def scores_in(
    answer: object, names: NDArray[np.str_], is_open: NDArray[np.bool_], is_per_value: bool
) -> Reals:
    """Those of fixed variables are not looked at, as a formula is often undefined for them."""
    needed = f"one number for each of the {len(names)} variables is needed"
    given = _numbers(answer, needed)
    if given.shape != names.shape:
        raise BadAnswer(f"{_shape_of(given)}, but {needed}")
    scores = np.where(is_open, given.astype(np.float64), 0.0)
    if np.isnan(scores).any():
        raise BadAnswer(f"NaN for {_first_of(names, np.isnan(scores))}")
    if is_per_value and (scores < 0).any():
        where = _first_of(names, scores < 0)
        raise BadAnswer(f"a negative score for {where}, which --score-per-value does not allow")
    return scores


def rows_in(answer: object, count: int) -> Integers:
    """Each once, from row numbers or from a mask."""
    needed = f"row numbers from 0 to {count - 1}, or {count} Booleans, are needed"
    given = _numbers(answer, needed)
    if given.dtype == bool and given.shape == (count,):
        return np.flatnonzero(given)
    if given.ndim > 1 or given.dtype == bool:
        raise BadAnswer(f"{_shape_of(given)}, but {needed}")
    if given.size and given.dtype.kind == "f":
        raise BadAnswer(f"floating-point numbers, but {needed}")
    if (strays := given[(given < 0) | (given >= count)]).size:
        raise BadAnswer(f"row {strays[0]}, but {needed}")
    return np.unique(given).astype(np.int64)


def _numbers(answer: object, needed: str) -> NDArray[Any]:
    try:
        given = np.asarray(list(answer) if isinstance(answer, Set | Iterator) else answer)
    except Exception as error:
        raise BadAnswer(f"what numpy cannot make an array of ({error}), but {needed}") from error
    if given.dtype.kind not in "biuf":
        raise BadAnswer(f"{short_repr(answer)}, but {needed}")
    return given


def _shape_of(given: NDArray[Any]) -> str:
    return f"an array of shape {given.shape}" if given.ndim else f"the single value {given}"


def _first_of(names: NDArray[np.str_], is_bad: NDArray[np.bool_]) -> str:
    first, *others = names[is_bad]
    return f"{first} and {len(others)} more" if others else str(first)
