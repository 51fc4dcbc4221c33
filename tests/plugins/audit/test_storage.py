"""The storage that a log shows is put where the compressor can fill it."""

import pytest

import ringmain
from ringmain_audit._model._layout import storage, with_storage

PLANT = """format = 1
supply = [{ name = "Neighbour", node = "fence", pressure = "6.5 bar(g)" }]
receiver = [
  { name = "Own", node = "room", volume = "1 m3" },
  { name = "Theirs", node = "fence", volume = "3 m3" },
]
valve = [{ name = "Backup", from = "fence", to = "room", check = true }]

[[compressor]]
name = "C"
node = "room"
load = "7 bar(g)"
unload = "7.7 bar(g)"
kind = "data-sheet"
flow = "6.3 m3/min FAD"
pressure = "8 bar(g)"
power = "43 kW"
"""


def test_a_receiver_before_a_check_valve_keeps_its_size():
    plant = with_storage(ringmain.loads(PLANT), 5.0)
    assert storage(plant) == pytest.approx(5.0)
    assert [receiver.chosen.volume for receiver in plant.receivers] == pytest.approx([5.0, 3.0])
