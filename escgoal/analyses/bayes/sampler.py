"""Runs chains of NUTS until a fit passes its health check, has had all its attempts, or is seen to be hopeless."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from escgoal.analyses.bayes.chains import Chains, Rounds, second_mode, stacked
from escgoal.analyses.bayes.kernel import BLOCK, Model
from escgoal.analyses.diagnostics import health
from escgoal.analyses.diagnostics.health import Health
from escgoal.analyses.model.posterior import Draws
from escgoal.spec.stock import Sampler

# Iterations and greatest tree depth of each warm-up round. Each round's draws set the next one's whitening.
_WARM_UP = ((20, 5), (30, 6), (50, 7), (150, 8))
_STEP_SIZE_ITERATIONS = 60
_ACCEPTANCE = (0.9, 0.98, 0.996)

# Work is counted in gradients for each chain, not in seconds, so that a result never depends on the machine.
# A sound fit takes 15 to 60 for each draw. Progress is looked at after this many, however few draws they gave.
_WORK_BETWEEN_LOOKS = 100_000
# The most that an attempt may plan to spend, for each of the draws that `max_draws` allows.
_MOST_WORK_A_DRAW = 150
# Early estimates of the ESS are rough, so an attempt ends only when it falls this many times short.
_BENEFIT_OF_DOUBT = 2
_HOPELESS_ATTEMPTS = 2

# Linear algebra on one thread gives the same digits however many jobs are running.
_threads = ThreadpoolController()


class Finished(NamedTuple):
    """A posterior's draws, and the parameters and yearly estimates among them that the health check covers."""

    draws: Draws
    parameters: Draws
    yearly: Draws


def sample(
    model: Model, settings: Sampler, finish: Callable[[Draws], Finished], threads: int, progress: Callable[[str], None]
) -> tuple[Draws, Health]:
    """`finish` turns what the model recorded into the posterior's draws."""
    with _threads.limit(limits=1), ThreadPoolExecutor(threads) as pool, np.errstate(all="ignore"):
        chains = Chains(model, settings, pool, progress)
        progress("warming up")
        for iterations, depth in _WARM_UP:
            chains.whiten(chains.advance(iterations, 0.8, depth), skip=iterations // 5)
        caution = hopeless = 0
        for number in range(1, settings.attempts + 1):
            chains.advance(_STEP_SIZE_ITERATIONS * (caution + 1), _ACCEPTANCE[caution])
            attempt = _Attempt(chains, settings, finish, number, progress)
            if outcome := attempt.run():
                draws, result = outcome
                if result.stopped_early:
                    hopeless += 1
                if result.converged or attempt.is_last or hopeless == _HOPELESS_ATTEMPTS:
                    return draws, result
            # Smaller steps cure divergences, and only slow a chain that has none.
            if attempt.divergences:
                caution += 1
            chains.recover(attempt.rounds)
    raise AssertionError("the last attempt always returns")


@dataclass
class _Attempt:
    chains: Chains
    settings: Sampler
    finish: Callable[[Draws], Finished]
    number: int
    progress: Callable[[str], None]
    rounds: Rounds = field(default_factory=list)

    @property
    def is_last(self) -> bool:
        return self.number == self.settings.attempts

    @property
    def drawn(self) -> int:
        return sum(len(blocks[0].white) for blocks in self.rounds)

    @property
    def divergences(self) -> int:
        return int(sum(block.diverged.sum() for blocks in self.rounds for block in blocks))

    def run(self) -> tuple[Draws, Health] | None:
        """The draws and their health; or nothing, if so many diverge that the next attempt had better begin."""
        settings, chains = self.settings, self.chains
        wanted, looked = min(settings.draws, settings.max_draws), chains.work
        while True:
            affordable = int(_WORK_BETWEEN_LOOKS / chains.steps_a_draw) + 1
            self.rounds.append(chains.advance(min(BLOCK, wanted - self.drawn, affordable)))
            again = f", attempt {self.number}" if self.number > 1 else ""
            self.progress(f"drawing {self.drawn:,} of {wanted:,}{again}")
            diverging = self.divergences > 2 * health.LARGEST_DIVERGENT_SHARE * wanted * settings.chains
            if diverging and not self.is_last:
                return None
            if self.drawn < wanted and chains.work - looked < _WORK_BETWEEN_LOOKS * settings.chains:
                continue
            looked = chains.work
            draws, result = self._checked()
            if self.drawn < settings.max_draws and (self._out_of_reach(result) or (diverging and self.drawn < wanted)):
                return draws, replace(result, stopped_early=True)
            if self.drawn >= wanted:
                wanted = min(settings.max_draws, _needed(result, settings, wanted))
                if self.drawn >= wanted:
                    return draws, result

    def _checked(self) -> tuple[Draws, Health]:
        draws, parameters, yearly = self.finish(stacked(self.rounds))
        abandoned = self.chains.abandoned
        result = health.check(parameters, self.divergences, self.number, yearly)
        return draws, replace(result, restarted_chains=len(abandoned), second_mode=second_mode(abandoned, self.rounds))

    def _out_of_reach(self, result: Health) -> bool:
        """Whether, at the pace so far, a passing ESS would take far more draws or work than are allowed."""
        if result.converged:
            return False
        draws = self.drawn * health.SMALLEST_ESS / max(result.worst_ess[0], 1)
        most_work = _MOST_WORK_A_DRAW * max(self.settings.max_draws, Sampler().max_draws)
        too_many = draws > _BENEFIT_OF_DOUBT * self.settings.max_draws
        return too_many or max(draws, self.drawn) * self.chains.steps_a_draw > most_work


def _needed(result: Health, settings: Sampler, drawn: int) -> int:
    """The draws a chain that should mend what more draws can mend. They cannot mend divergences."""
    if any(fault.check == "divergences" for fault in result.faults):
        return drawn
    factors = [1.0]
    if result.faults:
        factors += [1.5, min(1.1 * health.SMALLEST_ESS / max(result.worst_ess[0], 1), 3)]
    if (mixing := result.mixing.get("S_msy")) and mixing.ess < settings.ess:
        factors.append(min(1.1 * settings.ess / mixing.ess, 3))
    return drawn if max(factors) == 1 else BLOCK * int(np.ceil(drawn * max(factors) / BLOCK))
