"""Blowers and turbocompressors: maps, mean-line and rotor design, and the `turbo` study."""

from typing import TYPE_CHECKING

import ringmain
from ringmain.commands import Study, exports

if TYPE_CHECKING:
    from ringmain.equipment import Equipment
    from ringmain_turbo._study._run import TurboResult, turbo

__all__ = ["TurboResult", "turbo"]
__getattr__ = exports(
    {"turbo": "ringmain_turbo._study._run", "TurboResult": "ringmain_turbo._study._run"}
)


@ringmain.hookimpl
def ringmain_kinds(family: str | None = None) -> "list[type[Equipment]]":
    if family not in (None, "compressor"):
        return []
    from ringmain_turbo._machine._kind import MappedCompressor

    return [MappedCompressor]


@ringmain.hookimpl
def ringmain_commands() -> list[Study]:
    return [
        Study(
            name="turbo",
            help="How does a turbocompressor meet a duty, and is a first design sound?",
            example="ringmain turbo turbo-regulation.toml --plot map.png",
            run="ringmain_turbo._study._run:turbo",
            sections={"turbo": "ringmain_turbo._study._run:Turbo"},
        )
    ]
