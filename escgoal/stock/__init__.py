"""A stock's validated values. Nothing here reads a file."""

from escgoal.stock.stock import Scenario, Stock

__all__ = ["Scenario", "Stock"]
