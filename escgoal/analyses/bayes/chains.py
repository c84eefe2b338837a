"""Chains of NUTS that move together, and share their step size and coordinates."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from escgoal.analyses.bayes.kernel import DEEPEST, Block, Model, Tuning
from escgoal.analyses.bayes.programs import program_for
from escgoal.analyses.bayes.whitening import Whitening
from escgoal.analyses.model.posterior import Draws
from escgoal.spec.stock import Sampler

# One block for each chain, for each time that the chains were moved on.
Rounds = list[list[Block]]

_STUCK_SHARE = 0.5


class Chains:
    """`work` counts the gradients computed so far, and `abandoned` holds where each restarted chain had been."""

    def __init__(
        self, model: Model, settings: Sampler, pool: ThreadPoolExecutor, progress: Callable[[str], None]
    ) -> None:
        self.model, self.pool = model, pool
        self.program = program_for(model, progress)
        self.rng = np.random.default_rng(settings.seed)
        self.whitening = Whitening.initial(self.program.size)
        self.white = self.rng.uniform(-1, 1, (settings.chains, self.program.size))
        self.step_size = 0.1
        self.work = 0
        self.steps_a_draw = 1.0
        self.abandoned: list[Block] = []

    def advance(self, iterations: int, acceptance: float = 0.0, depth: int = DEEPEST) -> list[Block]:
        """Moves every chain on. A target acceptance also tunes the step size, which the chains share."""
        tuning = Tuning(np.int64(iterations), np.float64(self.step_size), np.float64(acceptance), np.int64(depth))
        seeds = self.rng.integers(2**32, size=(len(self.white), 2), dtype=np.uint32)
        results = list(
            self.pool.map(lambda w, s: self.program(self.model, self.whitening, w, s, tuning), self.white, seeds)
        )
        self.white = np.array([block.white[-1] for block, _ in results])
        self.step_size = float(np.median([step_size for _, step_size in results]))
        steps = sum(int(block.leapfrogs.sum()) for block, _ in results)
        self.work, self.steps_a_draw = self.work + steps, steps / iterations / len(results)
        return [block for block, _ in results]

    def whiten(self, blocks: list[Block], skip: int = 0) -> None:
        positions = self.whitening.position(np.concatenate([block.white[skip:] for block in blocks]))
        gradients = self.whitening.gradient(np.concatenate([block.white_gradient[skip:] for block in blocks]))
        if np.isfinite(positions).all() and np.isfinite(gradients).all():
            current = self.whitening.position(self.white)
            self.whitening = Whitening.fitted(positions, gradients)
            self.white = self.whitening.white(current)
            self.step_size = max(self.step_size, 0.1)

    def recover(self, rounds: Rounds) -> None:
        """Readies another attempt. A chain that was stuck starts again where another is."""
        everyone = range(len(self.white))
        moving = [i for i, block in enumerate(rounds[-1]) if not _is_stuck(block)] or list(everyone)
        self.abandoned += [block for i, block in enumerate(rounds[-1]) if i not in moving]
        self.white = self.white[[i if i in moving else moving[0] for i in everyone]]
        self.whiten([blocks[i] for blocks in rounds for i in moving])


def _is_stuck(block: Block) -> bool:
    stayed = np.diff(block.potential, prepend=np.nan) == 0
    return bool(np.mean(block.diverged | stayed) >= _STUCK_SHARE)


def stacked(rounds: Rounds) -> Draws:
    return {
        name: np.concatenate([np.stack([block.recorded[name] for block in blocks]) for blocks in rounds], axis=1)
        for name in rounds[0][0].recorded
    }


def second_mode(abandoned: list[Block], rounds: Rounds) -> str | None:
    """A parameter in which a restarted chain had been beyond every kept draw, at a density as high as theirs.

    A chain that was stuck somewhere far less likely than they are had only started badly.
    """
    least_likely = max(block.potential.max() for blocks in rounds for block in blocks)
    plausible = [block for block in abandoned if np.median(block.potential) <= least_likely]
    if not plausible:
        return None
    for name, kept in stacked(rounds).items():
        if kept.ndim == 2 and any(not kept.min() <= np.median(b.recorded[name]) <= kept.max() for b in plausible):
            return name
    return None
