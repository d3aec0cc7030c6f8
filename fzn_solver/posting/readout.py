# cython: infer_types=True
"""Reads the model's values off the engine's domains."""

from collections.abc import Iterable

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, vector
from cython.cimports.fzn_solver.engine.store import Store

View = cython.struct(var=Var, scale=Value, offset=Value)


@cython.final
@cython.cclass
class Readout:
    store: Store
    views: vector[View]

    def __init__(self, store: Store, views: Iterable[tuple[int, int, int]]) -> None:
        self.store = store
        for x, scale, offset in views:
            self.views.push_back(View(x, scale, offset))

    def values(self) -> list[int]:
        return [
            self.views[i].scale * self.store.lb(self.views[i].var) + self.views[i].offset
            for i in range(self.views.size())
        ]
