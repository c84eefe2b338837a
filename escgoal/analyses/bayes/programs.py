"""Compiled sampling programs, one for each shape of model, kept between runs.

Tracing a model takes longer than sampling it, so the traced program is kept too, with jax.export. JAX's own
persistent cache then keeps its compiled form.
"""

import json
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import jax
import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.analyses.bayes.kernel import Block, Model, Tuning, run_block, size_of
from escgoal.analyses.bayes.whitening import Whitening
from escgoal.analyses.running import cache

# Measured on the examples: these halve the time to compile and sample no slower.
_COMPILER_OPTIONS: dict[str, Any] = {
    "xla_backend_optimization_level": 1,
    "xla_cpu_use_fusion_emitters": False,
    "xla_cpu_experimental_ynn_fusion_type": "",
}


@dataclass(frozen=True)
class Program:
    size: int
    names: list[str]
    compiled: Callable[..., Any]

    def __call__(
        self, model: Model, whitening: Whitening, white: Floats, seed: np.ndarray, tuning: Tuning
    ) -> tuple[Block, float]:
        *rows, step_size = self.compiled(*jax.tree.leaves((model, whitening, white, seed, tuning)))
        white, gradient, diverged, leapfrogs, potential, *values = (
            np.asarray(row)[: tuning.iterations] for row in rows
        )
        recorded = dict(zip(self.names, values, strict=True))
        return Block(white, gradient, diverged, leapfrogs, potential, recorded), float(step_size)


_programs: dict[str, Program] = {}


def program_for(model: Model, progress: Callable[[str], None] = lambda _: None) -> Program:
    leaves, structure = jax.tree.flatten(model)
    shapes = [(np.shape(leaf), np.result_type(leaf).name) for leaf in leaves]
    key = cache.digest(cache.code_version("analyses/bayes/*.py", "analyses/curves.py"), str(structure), shapes)
    if key not in _programs:
        if (entry := cache.read_entry(f"programs/{key}")) is None:
            progress("compiling, once for this shape of model")
            entry = _traced(model)
            cache.write_entry(f"programs/{key}", entry)
        about, _, serialised = entry.partition(b"\n")
        size, names = json.loads(about)
        _programs[key] = Program(size, names, _compiled(jax.export.deserialize(bytearray(serialised))))
    return _programs[key]


def _traced(model: Model) -> bytes:
    size = size_of(model)
    tuning = Tuning(np.int64(0), np.float64(0), np.float64(0), np.int64(0))
    leaves, structure = jax.tree.flatten(
        (model, Whitening.initial(size), np.zeros(size), np.zeros(2, np.uint32), tuning)
    )
    names: list[str] = []

    def flat(*arguments: Any) -> list[Any]:
        block, step_size = run_block(*jax.tree.unflatten(structure, arguments))
        names[:] = block.recorded
        return [*block[:-1], *block.recorded.values(), step_size]

    exported = jax.export.export(jax.jit(flat), platforms=["cpu"])(*leaves)
    return json.dumps([size, names]).encode() + b"\n" + bytes(exported.serialize())


def _compiled(exported: jax.export.Exported) -> Callable[..., Any]:
    with jax.default_device(jax.devices("cpu")[0]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        lowered = jax.jit(exported.call).lower(*exported.in_avals)
        compiled = lowered.compile(_COMPILER_OPTIONS)
    # JAX passes over a damaged entry but never replaces it, so every later run would compile again.
    if any("Error reading persistent compilation cache" in str(warning.message) for warning in caught):
        for path in (cache.cache_folder() / "compiled").glob("*-cache"):
            with suppress(OSError):
                path.unlink()
    return compiled
