"""Noticing that a user's code draws from a seed of its own, which every run would share."""

import ast
import linecache
import random
from collections.abc import Callable
from contextlib import suppress
from numbers import Integral
from types import FunctionType
from typing import Any

import numpy as np

from learn_to_admit.compiler.fingerprint import (
    is_users,
    outer_variables,
    reached,
    state_fingerprint,
    used_names,
)
from learn_to_admit.compiler.parents import codes
from learn_to_admit.compiler.reasons import place
from learn_to_admit.user_code.loading.randomness import own_generators, seeded

MAKING_A_GENERATOR = {"default_rng", "Generator", "RandomState", "Random"}
TWISTER_WORDS = 624  # a Mersenne Twister's position is this until its first draw


def seeds_for_itself(code: object) -> str:
    """Where a user's code seeds a generator with a constant, if it does."""
    for function in _users_functions(code):
        file, lines = function.__code__.co_filename, set[int | None]()
        lines.update(line for part in codes(function.__code__) for *_, line in part.co_lines())
        outer = outer_variables(function)
        constants = {name for name, item in outer.items() if isinstance(item, Integral)}
        linecache.checkcache(file)
        with suppress(SyntaxError):  # the file has been edited since
            for node in ast.walk(ast.parse("".join(linecache.getlines(file)))):
                if isinstance(node, ast.Call) and node.lineno in lines:
                    for seed in _seeds(node):
                        if isinstance(seed, ast.Constant) or ast.unparse(seed) in constants:
                            return place(file, node.lineno)
    return ""


def _seeds(call: ast.Call) -> list[ast.expr]:
    if ast.unparse(call.func).rpartition(".")[2] in MAKING_A_GENERATOR:
        return [*call.args, *(item.value for item in call.keywords)]
    return [item.value for item in call.keywords if item.arg == "random_state"]


def _users_functions(code: object) -> list[FunctionType]:
    return [item for item in reached(code) if isinstance(item, FunctionType) and is_users(item)]


def starts_with_fixed_draws(build: Callable[[], object]) -> bool:
    """Whether what is built takes the same numbers from some generator, whatever our seed."""

    def built(seed: int) -> tuple[object, list[tuple[str, bool]], list[object]]:
        with seeded(seed):
            policy = build()
            shared = [_position(random), _position(np.random)]  # it may have seeded these itself
        return policy, shared, own_generators(policy)

    (first, ours, generators), (second, theirs, others) = built(0), built(1)
    made = [(a, b) for a, b in zip(generators, others, strict=False) if a is not b]
    pairs = [*zip(ours, theirs, strict=True), *((_position(a), _position(b)) for a, b in made)]
    if any(one == other and one[1] for one, other in pairs):
        return True
    names = {name for one in _users_functions(type(first).__init__) for name in used_names(one)}
    has_dropped_one = not made and bool(names & MAKING_A_GENERATOR)
    return has_dropped_one and state_fingerprint(first) == state_fingerprint(second)


def _position(generator: Any) -> tuple[str, bool]:
    """Its state, and whether it has drawn since it was seeded."""
    if isinstance(generator, np.random.Generator):
        bits: Any = generator.bit_generator
        return repr(bits.state), repr(bits.state) != repr(type(bits)(bits.seed_seq).state)
    if isinstance(generator, random.SystemRandom):
        return "", False
    if hasattr(generator, "getstate"):
        return repr(generator.getstate()), generator.getstate()[1][-1] != TWISTER_WORDS
    state = generator.get_state(legacy=False)["state"]
    return repr(state), state.get("pos") != TWISTER_WORDS
