"""The models and their sampler. This is the only package that imports JAX, and only a fit imports it."""

import os

# With this XLA compiles the whole NUTS loop as one function instead of dispatching each small operation, which
# is about three times faster. It can be set only through the environment, before JAX first computes anything.
_WHOLE_LOOP = "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=4000000000"
if "xla_backend_extra_options" not in os.environ.get("XLA_FLAGS", ""):
    os.environ["XLA_FLAGS"] = f"{os.environ.get('XLA_FLAGS', '')} {_WHOLE_LOOP}".strip()

import jax  # noqa: E402

from escgoal.analyses.running.cache import cache_folder  # noqa: E402

jax.config.update("jax_enable_x64", True)
if not jax.config.values["jax_compilation_cache_dir"]:
    jax.config.update("jax_compilation_cache_dir", str(cache_folder() / "compiled"))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
