"""The `[[scenario]]` tables."""

from typing import Annotated, Any

from pydantic import Field

from ringmain.plant._base import Name
from ringmain.plant._change import Change
from ringmain.spec import Spec
from ringmain.units import Number, Power, number_in


class Scenario(Spec):
    """A named change to the plant, which `--scenario` applies."""

    name: Name
    cost: Annotated[Number, Field(ge=0, le=1e12), number_in("money")] | None = None
    """What the change costs, in the tariff's currency."""
    added_power: Power = 0.0
    """The mean power of what the change adds outside the air plant, such as a blower."""
    set: dict[str, Any] = Field(default_factory=dict)
    """New values, like `set.pipe.Line.length = "60 m"`."""
    add: dict[str, Any] = Field(default_factory=dict)
    """New elements, like `add.receiver = [{ name = "Local", node = "shop", volume = "2 m3" }]`."""
    remove: dict[str, Any] = Field(default_factory=dict)
    """Elements or keys to remove, like `remove.leak = ["Old drain"]`."""

    @property
    def change(self) -> Change:
        return Change(set=self.set, add=self.add, remove=self.remove)
