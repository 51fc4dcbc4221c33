"""Each machine's flow against its rating, from a flow meter beside its power."""

from collections.abc import Mapping

import numpy as np

from ringmain.gas import Array
from ringmain_audit._logged._station import Station

_LEAST_AIR = 0.02
"""A machine that gave less than this share of the air has not shown its flow."""
_SURE = 0.03
"""The largest standard error at which one meter tells the machines apart."""


def flow_ratios(station: Station, total: Array | None) -> Mapping[str, float]:
    """By machine, the metered air over the air that its power gives at its rated flow.

    A machine with no meter of its own gets its ratio from the station's `total`, by least squares
    over the steps. If the machines always run alike, all get the same.
    """
    log, on = station.log, station.on
    supplied = {item.name: np.nan_to_num(item.flow[on]) for item in station.machines}
    whole = sum(float(flows.sum()) for flows in supplied.values())
    shown = {name: flows for name, flows in supplied.items() if flows.sum() > _LEAST_AIR * whole}
    ratios = {
        name: float(np.nansum(log.steps(log.flows[name]).mean()[on]) / flows.sum())
        for name, flows in shown.items()
        if name in log.flows
    }
    rest = [name for name in shown if name not in ratios]
    if total is None or not rest:
        return ratios
    others = (ratios.get(name, 1.0) * flows for name, flows in supplied.items() if name not in rest)
    left = np.nan_to_num(total[on]) - sum(others)
    columns = np.column_stack([shown[name] for name in rest])
    common = float(left.sum() / columns.sum())
    each, residual, rank, _ = np.linalg.lstsq(columns, left, rcond=1e-3)
    if rank == len(rest) > 1 and len(left) > 4 * len(rest):
        variance = float(residual[0]) / (len(left) - len(rest))
        if (variance * np.diag(np.linalg.inv(columns.T @ columns))).max() < _SURE**2:
            each *= left.sum() / (columns @ each).sum()
            return ratios | dict(zip(rest, each.tolist(), strict=True))
    return ratios | dict.fromkeys(rest, common)
