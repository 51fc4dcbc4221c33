"""Changes to a plant that were tested: the cures of `check` and `simulate`, and `compare`."""

import ringmain
from ringmain.commands import Adviser


@ringmain.hookimpl
def ringmain_advisers() -> list[Adviser]:
    return [
        Adviser(name="savings", study="check", run="ringmain_cures._savings:with_savings"),
        Adviser(name="cures", study="check", run="ringmain_cures._advisers:for_check"),
        Adviser(name="cures", study="simulate", run="ringmain_cures._advisers:for_simulate"),
    ]
