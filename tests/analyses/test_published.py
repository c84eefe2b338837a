import pytest

from studies import published


@pytest.mark.parametrize("name", published.stocks())
def test_published_figures_are_reproduced(name):
    figures = list(published.stocks()[name]())
    assert len(figures) > 8
    assert [f for f in figures if not (f.agrees or abs(f.difference) <= (f.known_miss or 0))] == []


@pytest.mark.parametrize(
    "name", ["keta-chinook", "blossom-chinook", "andreafsky-chum", "anchor-chinook", "yukon-summer-chum"]
)
def test_state_space_examples_converge(name):
    found = published.assessed(name)
    assert found.converged
    assert found.fit.posterior.health.mixing["S_msy"].ess >= 2000


def test_high_contrast_without_a_failure_to_replace_supports_only_an_seg():
    found = published.assessed("kenai-sockeye")
    assert (found.support.grade, found.support.failed_to_replace, found.support.supports_beg) == ("good", [], False)
    assert found.parameters["S_msy"].median < found.support.largest < found.overlays[0].S_msy.median
    assert published.assessed("anvik-chum").support.supports_beg
