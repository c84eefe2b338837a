"""Every published figure that we reproduce, beside ours. The tests and the validation page both read this."""

from collections.abc import Callable, Iterator

from studies.published.figures import Figure, assessed, printed, stock
from studies.published.regressions import anvik, kenai
from studies.published.state_space import anchor, andreafsky, blossom, keta, yukon

__all__ = ["Figure", "assessed", "printed", "stock", "stocks"]


def stocks() -> dict[str, Callable[[], Iterator[Figure]]]:
    return {
        "Keta River Chinook": keta,
        "Blossom River Chinook": blossom,
        "East Fork Andreafsky chum": andreafsky,
        "Yukon run reconstruction": yukon,
        "Anchor River Chinook": anchor,
        "Anvik River chum": anvik,
        "Kenai River sockeye": kenai,
    }
