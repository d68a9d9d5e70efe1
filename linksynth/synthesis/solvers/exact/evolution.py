"""Differential evolution (Storn and Price), in the current-to-pbest form of Zhang and Sanderson."""

from collections.abc import Callable

import numpy as np

from linksynth.compiled import Floats

_CROSSOVER = 0.9
"""The chance that a child's gene differs from its parent's."""
_ELITE = 0.25
"""Each member moves toward one of this best share of the population."""
_STEP_FACTORS = (0.3, 0.9)
"""The range of the factor F, which is drawn anew for each child."""


class Population:
    """The best of some first guesses, bred within bounds. A lower score is better."""

    def __init__(
        self, score: Callable[[Floats], Floats], first: Floats, size: int, low: Floats, high: Floats
    ) -> None:
        self._score, self._low, self._high = score, low, high
        scores = score(first)
        best = np.argsort(scores, kind="stable")[:size]
        self.genes, self.scores, self.evaluations = first[best], scores[best], len(first)

    def breed(self, rng: np.random.Generator) -> None:
        """One generation: each member gets a child, which takes its place if it is no worse."""
        genes, size = self.genes, len(self.genes)
        elite = np.argsort(self.scores, kind="stable")[: max(1, int(_ELITE * size))]
        one, other, leader = rng.integers(size, size=(3, size))
        moves = genes[elite[leader % len(elite)]] - genes + genes[one] - genes[other]
        moves *= rng.uniform(*_STEP_FACTORS, (size, 1)) * (rng.random(genes.shape) < _CROSSOVER)
        children = np.clip(genes + moves, (genes + self._low) / 2, (genes + self._high) / 2)
        scores = self._score(children)
        self.evaluations += size
        better = scores <= self.scores
        self.genes[better], self.scores[better] = children[better], scores[better]
