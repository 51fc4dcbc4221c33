"""Places for the nodes of a network that has no coordinates, as the diagrams give them."""

from ringmain_pages._layout import lay_out

__all__ = ["lay_out"]
