"""The lines of a DXF drawing, and the pipes that they stand for."""

from ringmain_importers._dxf._pipes import LIKELY_SIZE, drawn_pipes
from ringmain_importers._dxf._reading import CadDrawing, read_drawing
from ringmain_importers._dxf._result import DrawingImport

__all__ = ["LIKELY_SIZE", "CadDrawing", "DrawingImport", "drawn_pipes", "read_drawing"]
