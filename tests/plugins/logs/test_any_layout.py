"""One log in random layouts always gives the same energy and start, or says why it cannot."""

import pytest
from fixtures.logs import PLANT, random_log

import ringmain


@pytest.mark.seeded
def test_energy_and_start_do_not_depend_on_the_layout(seeds, tmp_path):
    plant, asked, wrong = ringmain.loads(PLANT), 0, []
    for seed in (tried := seeds(30, 300)):
        log = random_log(seed)
        (tmp_path / log.name).write_bytes(log.content)
        try:
            result = ringmain.audit(plant, log=tmp_path / log.name)
        except ringmain.InputError as error:
            asked += 1
            if not (log.open_order and "--date-order" in str(error)):
                wrong.append((seed, str(error)))
            continue
        found = result.log.start, result.totals.energy_j / 3.6e6
        if found != (f"{log.start:%Y-%m-%d %H:%M}", pytest.approx(log.kwh, rel=1e-5)):
            wrong.append((seed, found, log.start, log.kwh))
    assert not wrong
    assert asked < len(tried) / 4
