# cython: infer_types=True
"""The sum at the heart of a Gaussian-kernel SVM."""

import sys
from array import array
from collections.abc import Sequence

import cython
from cython.cimports.fzn_solver.engine.base import vector
from cython.cimports.libc.math import exp
from cython.cimports.libc.string import memcpy


@cython.final
@cython.cclass
class KernelSum:
    vectors: vector[cython.float]
    weights: vector[cython.double]
    width: cython.long
    gamma: cython.double

    def __init__(self, vectors: bytes, weights: bytes, width: int, gamma: float) -> None:
        """The arrays are little-endian, as they are stored."""
        if len(weights) % 8 or len(vectors) != len(weights) // 8 * width * 4:
            raise ValueError("the vectors and the weights do not match")
        self.width, self.gamma = width, gamma
        self.vectors.resize(len(vectors) // 4)
        self.weights.resize(len(weights) // 8)
        copy_native(self.vectors.data(), vectors, "f")
        copy_native(self.weights.data(), weights, "d")

    def at(self, inputs: Sequence[float]) -> float:
        point = cython.declare(vector[cython.float])
        for value in inputs:
            point.push_back(value)
        if len(inputs) != self.width:
            raise ValueError("the inputs do not match the vectors")
        total: cython.double = 0
        row = self.vectors.data()
        for i in range(self.weights.size()):
            distance: cython.double = 0
            for j in range(self.width):
                difference: cython.double = cython.cast(cython.double, point[j]) - row[j]
                distance += difference * difference
            total += self.weights[i] * exp(-self.gamma * distance)
            row += self.width
        return float(total)


@cython.cfunc
def copy_native(target: cython.p_void, data: bytes, kind: str) -> None:
    if sys.byteorder == "big":
        numbers = array(kind, data)
        numbers.byteswap()
        data = numbers.tobytes()
    if data:
        memcpy(target, cython.cast(cython.p_char, data), len(data))
