"""How a result describes itself. Every output format renders this one description."""

from ringmain.report._front import FrontPage, Heading, client_words
from ringmain.report._plots import (
    Axis,
    Chart,
    Diagram,
    DiagramLink,
    DiagramNode,
    Plot,
    Sankey,
    Series,
    Strip,
    Timeline,
    Waterfall,
)
from ringmain.report._result import Basis, Finding, Result, Source
from ringmain.report._tables import Column, Figures, Table, column, columns_of, picked
from ringmain.units._measures import Display, Measure
from ringmain.units._text import listed, rough_sum, say

__all__ = [
    "Axis", "Basis", "Chart", "Column", "Diagram", "DiagramLink", "DiagramNode", "Display",
    "Figures", "Finding", "FrontPage", "Heading", "Measure", "Plot", "Result", "Sankey", "Series",
    "Source", "Strip", "Table", "Timeline", "Waterfall", "client_words", "column", "columns_of",
    "listed", "picked", "rough_sum", "say",
]  # fmt: skip
