"""A linear change of coordinates that makes the posterior nearly round."""

from typing import Self

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.analyses.bayes.building_blocks import Array, part

# A fixed number of directions is stretched, so the cost of a gradient grows only in step with the years.
RANK = 64
_SHRINKAGE = 0.05


@part
class Whitening:
    centre: Array
    scale: Array
    directions: Array
    stretch: Array

    @classmethod
    def initial(cls, size: int) -> Self:
        rank = min(size, RANK)
        return cls(np.zeros(size), np.full(size, 0.2), np.zeros((rank, size)), np.ones(rank))

    @classmethod
    def fitted(cls, positions: Floats, gradients: Floats) -> Self:
        """From the geometric mean of the draws' covariance and the inverse of their gradients' covariance.

        For a normal posterior the two agree, and their errors cancel, so few draws are needed.
        """
        size = positions.shape[1]
        scale = np.sqrt((positions.std(axis=0) + 1e-9) / (gradients.std(axis=0) + 1e-9))
        spread, curvature = _shrunk(positions / scale), _shrunk(gradients * scale)
        root, inverse_root = _powers(curvature, 0.5, -0.5)
        values, vectors = np.linalg.eigh(inverse_root @ _powers(root @ spread @ root, 0.5)[0] @ inverse_root)
        values = np.clip(values, 1e-8, None)
        kept = np.argsort(-np.abs(np.log(values)), kind="stable")[: min(size, RANK)]
        return cls(positions.mean(axis=0), scale, np.ascontiguousarray(vectors[:, kept].T), np.sqrt(values[kept]))

    def _stretched(self, vectors: Array, by: Array) -> Array:
        # Written so that XLA never copies the directions transposed, which overflows the cache of a long series.
        return vectors + ((self.directions @ vectors.T).T * (by - 1)) @ self.directions

    def position(self, white: Array) -> Array:
        return self.centre + self.scale * self._stretched(white, self.stretch)

    def white(self, position: Array) -> Array:
        return self._stretched((position - self.centre) / self.scale, 1 / self.stretch)

    def gradient(self, white_gradient: Array) -> Array:
        return self._stretched(white_gradient, 1 / self.stretch) / self.scale


def _shrunk(rows: Floats) -> Floats:
    covariance = np.atleast_2d(np.cov(rows, rowvar=False))
    shrinkage = _SHRINKAGE * min(1, rows.shape[1] / 50)
    return (1 - shrinkage) * covariance + np.diag(shrinkage * np.diag(covariance) + 1e-9)


def _powers(matrix: Floats, *powers: float) -> list[Floats]:
    values, vectors = np.linalg.eigh(matrix)
    return [(vectors * np.clip(values, 1e-12, None) ** power) @ vectors.T for power in powers]
