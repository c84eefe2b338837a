"""Runs chains of NUTS until a fit passes its health check, or has had all its attempts."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from threadpoolctl import ThreadpoolController

from escgoal.analyses import health
from escgoal.analyses.bayes.kernel import BLOCK, DEEPEST, Block, Model, Tuning
from escgoal.analyses.bayes.programs import program_for
from escgoal.analyses.bayes.whitening import Whitening
from escgoal.analyses.health import Health
from escgoal.analyses.posterior import Draws
from escgoal.data.spec.stock import Sampler

# Iterations and greatest tree depth of each warm-up round. Each round's draws set the next one's whitening.
_WARM_UP = ((20, 5), (30, 6), (50, 7), (150, 8))
_STEP_SIZE_ITERATIONS = 60
_ACCEPTANCE = (0.9, 0.98, 0.996)

# Linear algebra on one thread gives the same digits however many jobs are running.
_threads = ThreadpoolController()


class Chains:
    def __init__(
        self, model: Model, settings: Sampler, pool: ThreadPoolExecutor, progress: Callable[[str], None]
    ) -> None:
        self.model, self.pool = model, pool
        self.program = program_for(model, progress)
        self.rng = np.random.default_rng(settings.seed)
        self.whitening = Whitening.initial(self.program.size)
        self.white = self.rng.uniform(-1, 1, (settings.chains, self.program.size))
        self.step_size = 0.1

    def advance(self, iterations: int, acceptance: float = 0.0, depth: int = DEEPEST) -> list[Block]:
        """Moves every chain on. A target acceptance also tunes the step size, which the chains share."""
        tuning = Tuning(np.int64(iterations), np.float64(self.step_size), np.float64(acceptance), np.int64(depth))
        seeds = self.rng.integers(2**32, size=(len(self.white), 2), dtype=np.uint32)
        results = list(
            self.pool.map(lambda w, s: self.program(self.model, self.whitening, w, s, tuning), self.white, seeds)
        )
        self.white = np.array([block.white[-1] for block, _ in results])
        self.step_size = float(np.median([step_size for _, step_size in results]))
        return [block for block, _ in results]

    def whiten(self, blocks: list[Block], skip: int = 0) -> None:
        positions = self.whitening.position(np.concatenate([block.white[skip:] for block in blocks]))
        gradients = self.whitening.gradient(np.concatenate([block.white_gradient[skip:] for block in blocks]))
        if np.isfinite(positions).all() and np.isfinite(gradients).all():
            current = self.whitening.position(self.white)
            self.whitening = Whitening.fitted(positions, gradients)
            self.white = self.whitening.white(current)
            self.step_size = max(self.step_size, 0.1)

    def recover(self, rounds: list[list[Block]]) -> None:
        """Readies another attempt. A chain that was mostly diverging is stuck, and starts again where another is."""
        moving = [i for i, block in enumerate(rounds[-1]) if block.diverged.mean() < 0.5] or [*range(len(self.white))]
        self.white = self.white[[i if i in moving else moving[0] for i in range(len(self.white))]]
        self.whiten([blocks[i] for blocks in rounds for i in moving])


def sample(
    model: Model,
    settings: Sampler,
    finish: Callable[[Draws], tuple[Draws, Draws]],
    threads: int,
    progress: Callable[[str], None],
) -> tuple[Draws, Health]:
    """`finish` turns what the model recorded into the posterior's draws, and the parameters to check."""
    with _threads.limit(limits=1), ThreadPoolExecutor(threads) as pool, np.errstate(all="ignore"):
        chains = Chains(model, settings, pool, progress)
        progress("warming up")
        for iterations, depth in _WARM_UP:
            chains.whiten(chains.advance(iterations, 0.8, depth), skip=iterations // 5)
        for attempt, acceptance in enumerate(_ACCEPTANCE[: settings.attempts], 1):
            chains.advance(_STEP_SIZE_ITERATIONS * attempt, acceptance)
            rounds: list[list[Block]] = []
            wanted, last = min(settings.draws, settings.max_draws), attempt == settings.attempts
            while True:
                for _ in _drawing(chains, rounds, wanted):
                    progress(f"drawing {_count(rounds):,} of {wanted:,}" + f", attempt {attempt}" * (attempt > 1))
                    if (
                        hopeless := not last
                        and _divergences(rounds) > 2 * health.LARGEST_DIVERGENT_SHARE * wanted * settings.chains
                    ):
                        break
                if hopeless:
                    break
                draws, checked = finish(_stacked(rounds))
                result = health.check(checked, _divergences(rounds), attempt)
                wanted = min(settings.max_draws, _needed(result, settings, wanted))
                if wanted <= _count(rounds):
                    if result.converged or last:
                        return draws, result
                    break
            chains.recover(rounds)
    raise AssertionError("the last attempt always returns")


def _drawing(chains: Chains, rounds: list[list[Block]], wanted: int) -> Iterator[None]:
    while (done := _count(rounds)) < wanted:
        rounds.append(chains.advance(min(BLOCK, wanted - done)))
        yield


def _needed(result: Health, settings: Sampler, drawn: int) -> int:
    """The draws a chain that should mend what more draws can mend. They cannot mend divergences."""
    if any(fault.check == "divergences" for fault in result.faults):
        return drawn
    factors = [
        1.5 if result.faults else 1.0,
        min(1.1 * health.SMALLEST_ESS / max(result.worst_ess[0], 1), 3) * bool(result.faults),
    ]
    if (mixing := result.mixing.get("S_msy")) and mixing.ess < settings.ess:
        factors.append(min(1.1 * settings.ess / mixing.ess, 3))
    return drawn if max(factors) == 1 else BLOCK * int(np.ceil(drawn * max(factors) / BLOCK))


def _count(rounds: list[list[Block]]) -> int:
    return sum(len(blocks[0].white) for blocks in rounds)


def _divergences(rounds: list[list[Block]]) -> int:
    return int(sum(block.diverged.sum() for blocks in rounds for block in blocks))


def _stacked(rounds: list[list[Block]]) -> Draws:
    return {
        name: np.concatenate([np.stack([block.recorded[name] for block in blocks]) for blocks in rounds], axis=1)
        for name in rounds[0][0].recorded
    }
