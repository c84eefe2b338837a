"""A block of NUTS iterations for one chain, as one compiled program."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from numpyro import handlers
from numpyro.infer import hmc_util
from numpyro.infer.util import log_density

from escgoal.analyses.bayes.building_blocks import Array
from escgoal.analyses.bayes.whitening import Whitening

BLOCK = 250
DEEPEST = 10

Model = Callable[[], None]


class Tuning(NamedTuple):
    iterations: np.int64
    step_size: np.float64
    target_acceptance: np.float64  # 0 holds the step size fixed
    depth: np.int64


class Block(NamedTuple):
    white: Array
    white_gradient: Array
    diverged: Array
    leapfrogs: Array
    potential: Array
    recorded: dict[str, Array]


def size_of(model: Model) -> int:
    """How many free variables the model has."""
    sizes = []

    def count(site: dict) -> Array | None:
        if site["type"] == "sample" and not site["is_observed"]:
            sizes.append(int(np.prod(site["fn"].shape())))
            return jnp.zeros(site["fn"].shape())
        return None

    jax.eval_shape(lambda traced: handlers.substitute(traced, substitute_fn=count)(), model)
    return sum(sizes)


def _at(model: Model, position: Array) -> Model:
    """The model with its free variables taken, in order, from one vector."""
    taken = 0

    def take(site: dict) -> Array | None:
        nonlocal taken
        if site["type"] != "sample" or site["is_observed"]:
            return None
        shape = site["fn"].shape()
        start, taken = taken, taken + int(np.prod(shape))
        return position[start:taken].reshape(shape)

    return handlers.substitute(model, substitute_fn=take)


def _potential(model: Model, position: Array) -> Array:
    return -log_density(_at(model, position), (), {}, {})[0]


def _recorded(model: Model, position: Array) -> dict[str, Array]:
    trace = handlers.trace(_at(model, position)).get_trace()
    return {name: site["value"] for name, site in trace.items() if site["type"] == "deterministic"}


def run_block(model: Model, whitening: Whitening, white: Array, seed: Array, tuning: Tuning) -> tuple[Block, Array]:
    """Up to BLOCK iterations from `white`, and the step size that they settled on."""
    kinetic = hmc_util.euclidean_kinetic_energy
    _, leapfrog = hmc_util.velocity_verlet(lambda z: _potential(model, whitening.position(z)), kinetic)
    begin_averaging, average = hmc_util.dual_averaging()
    unit_mass, adapting = jnp.ones_like(white), tuning.target_acceptance > 0
    key, record = jax.random.wrap_key_data(seed), jax.jit(lambda z: _recorded(model, whitening.position(z)))

    # Iteration -1 takes one step of length zero from a very high energy. That finds the starting energy and
    # gradient without compiling the gradient a second time.
    def iterate(i: Array, carry: tuple) -> tuple:
        state, step_size, averaging, kept = carry
        momentum_key, tree_key = jax.random.split(jax.random.fold_in(key, i + 1))
        state = state._replace(r=jax.random.normal(momentum_key, white.shape))
        step, depth = jnp.where(i < 0, 0.0, step_size), jnp.where(i < 0, 1, tuning.depth)
        tree = hmc_util.build_tree(leapfrog, kinetic, state, unit_mass, step, tree_key, max_tree_depth=(depth, DEEPEST))
        state = hmc_util.IntegratorState(tree.z_proposal, state.r, tree.z_proposal_pe, tree.z_proposal_grad)
        shortfall = jnp.where(i < 0, 0.0, tuning.target_acceptance - tree.sum_accept_probs / tree.num_proposals)
        averaging = average(shortfall, averaging)
        row = Block(state.z, state.z_grad, tree.diverging, tree.num_proposals, state.potential_energy, record(state.z))
        kept = jax.tree.map(
            lambda rows, new: jax.lax.dynamic_update_index_in_dim(rows, new, jnp.maximum(i, 0), 0), kept, row
        )
        return state, jnp.where(adapting, jnp.exp(averaging[0]), step_size), averaging, kept

    row = Block(white, white, jnp.array(False), jnp.array(0), jnp.zeros(()), jax.eval_shape(record, white))
    start = (
        hmc_util.IntegratorState(white, white, jnp.array(1e100), 0 * white),
        tuning.step_size,
        begin_averaging(jnp.log(tuning.step_size)),
        jax.tree.map(lambda value: jnp.zeros((BLOCK, *value.shape), value.dtype), row),
    )
    _, _, averaging, kept = jax.lax.fori_loop(-1, tuning.iterations, iterate, start)
    return kept, jnp.where(adapting, jnp.exp(averaging[1]), tuning.step_size)
