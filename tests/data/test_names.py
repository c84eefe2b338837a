import pytest

from escgoal.stock.names import name_key


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("Alder Lake sockeye salmon",), ("Alder Lake", "red")),
        (("ALDER  CREEKᵃ", "King"), ("Alder Cr.", "Chinook salmon")),
        (("North District (even)", "pink"), ("North District pink salmon, even years",)),
        (("Héen",), ("Heen*",)),
    ],
)
def test_names_of_one_stock(first, second):
    assert name_key(*first) == name_key(*second)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("King Salmon River",), ("River", "king")),
        (("Big Red Lake", "red"), ("Big Lake", "red")),
        (("Alder Creek coho",), ("Alder Creek", "chum")),
        (("North District (even)",), ("North District (odd)",)),
    ],
)
def test_names_of_two_stocks(first, second):
    assert not name_key(*first).fits(name_key(*second))
