"""Does fitting a river in two steps give the answer of fitting it at once? python -m studies.joint_fit"""

import tempfile
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Self

import jax.numpy as jnp
import numpy as np
from joblib import Parallel, delayed

import escgoal
from escgoal.analyses.arrays import Floats
from escgoal.analyses.bayes.building_blocks import Array, Parameter, latent, part
from escgoal.analyses.bayes.fisheries import Fish
from escgoal.analyses.bayes.fit import model_of
from escgoal.analyses.bayes.observations import Reconstructed
from escgoal.analyses.bayes.reconstruction import ReconstructionModel
from escgoal.analyses.bayes.sampler import Finished, sample
from escgoal.analyses.model.posterior import Draws, curve_of
from escgoal.analyses.model.reconstructed_runs import as_observed
from escgoal.analyses.running.fitting import Fit, Fitter
from escgoal.stock import Stock
from studies import pages, situations

_MOUTH, _OTHER, _OWN = range(3)
_RIVERS_OF_A_KIND = 20
RIVERS: dict[str, dict[str, float]] = {
    "A survey alone": {},
    "A rough survey alone": {"survey_cv": 0.5},
    "A rough survey, and 15 years of weir counts": {"survey_cv": 0.5, "weir_years": 15},
    "A survey, and 15 years of weir counts": {"weir_years": 15},
}


@part
class WholeRiver:
    """The counts and the harvest of `situations.fork`, seen from the population model itself.

    The stock's own runs come from its curve, so no prior on the total run is needed, and none is counted twice.
    """

    river: ReconstructionModel
    parameters: dict[str, Parameter]

    @classmethod
    def of(cls, stock: Stock) -> Self:
        river = ReconstructionModel.of(stock)
        return cls(river, {name: each for name, each in river.parameters.items() if name != "run_sigma"})

    def __call__(self, stages: list[Fish]) -> None:
        river, run, own = self.river, stages[0].total, stages[-1].total
        values = {name: parameter(name) for name, parameter in self.parameters.items()}
        other = river.guesses[_OTHER] + latent("other free", river.used.shape, river.used)
        river.fork.follow("fork", other - own, *river.fork.begin("fork"), river.used)
        log_survival: Array = jnp.where(river.used, own - run, -1.0)
        log_rate, total = jnp.log(-jnp.expm1(log_survival)), jnp.logaddexp(own, other) - log_survival
        river.rate_priors[_MOUTH](1, log_rate, log_survival, total)
        river.harvests[_MOUTH]("river's harvest", total + log_rate)
        for k, project in enumerate(river.projects):
            fish = (own if project.reach == _OWN else other) + jnp.log(values[project.share] if project.share else 1.0)
            project.seen(f"count {k}", fish, values[project.sigma] if project.sigma else None)


def joint_S_msy(stock: Stock, fit: Fit) -> Floats:
    """The two-step fit lends only the sampler's starting guesses."""
    assert fit.river
    model = model_of(fit.stock, as_observed(fit.river[f"run_{_OWN + 1}"], fit.river[f"rate_{_OWN + 1}"]))
    kept = [each for each in model.observations if not isinstance(each, Reconstructed)]

    def finish(recorded: Draws) -> Finished:
        draws = {"S_msy": curve_of(stock, recorded).S_msy}
        return Finished(draws, draws, {})

    joint = replace(model, observations=[*kept, WholeRiver.of(stock)])
    return sample(joint, stock.spec.sampler, finish, 1, lambda _: None)[0]["S_msy"].ravel()


def compared(river: str, number: int) -> tuple[float, float]:
    """The two-step fit's S_MSY over the joint fit's, and the same for the log width of the 90% interval."""
    with tempfile.TemporaryDirectory() as folder:
        simulated = situations.fork(Path(folder), np.random.default_rng([2026, number]), **RIVERS[river])
        (stock,) = escgoal.load(simulated.path)
    fit = Fitter(threads=1).fit(stock)
    ours, joint = (np.percentile(draws, [5, 50, 95]) for draws in (fit.posterior["S_msy"], joint_S_msy(stock, fit)))
    return ours[1] / joint[1], np.log(ours[2] / ours[0]) / np.log(joint[2] / joint[0])


def main() -> None:
    rows = []
    for river in RIVERS:
        medians, widths = np.transpose(Parallel(-1)(delayed(compared)(river, n) for n in range(_RIVERS_OF_A_KIND)))
        least, middle, most = (f"{ratio - 1:+.0%}" for ratio in np.percentile(medians, [0, 50, 100]))
        rows.append([river, middle, f"{least} to {most}", f"{np.median(widths) - 1:+.0%}"])
    head = ["The stock’s own counts", "S_MSY, median difference", "Range", "Width of the interval"]
    pages.update("validation.md", "joint fit", pages.table(head, rows))


if __name__ == "__main__":
    # Workers must import WholeRiver by name, or JAX does not know it.
    import_module("studies.joint_fit").main()
