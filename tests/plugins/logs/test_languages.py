"""Every month of every promised language, in each of the forms that Babel writes."""

from datetime import date, datetime, timedelta

import pytest
from babel.dates import format_date, format_datetime

from ringmain_logs import LogFile
from ringmain_logs._dates import _LANGUAGES, day_number, month_names

LANGUAGES = _LANGUAGES.split()


def test_there_are_27_languages_and_austria_s_months():
    assert len({code.partition("_")[0] for code in LANGUAGES}) == 27


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_date_alone_gives_its_day(language):
    """One date is the hardest case, since no other month shows the language."""
    days = [date(2025, month, day) for month in range(1, 13) for day in (17, 18, 23)]
    for day, form in ((day, form) for day in days for form in ("full", "long", "medium")):
        text = format_date(day, form, language)
        assert {day_number(text, "dmy", n) for n in month_names([text])} == {day.toordinal()}, text


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_log_starts_on_its_first_day(tmp_path, language):
    for start, form in ((datetime(2025, 3, 17, 22), "long"), (datetime(2025, 10, 17, 22), "full")):
        times = [start + timedelta(hours=n) for n in range(5)]
        rows = [f'"{format_date(t, form, language)} {t:%H:%M}",{t.hour}' for t in times]
        (tmp_path / "log.csv").write_text("\n".join(["t,kW", *rows, ""]), "utf-8")
        log = LogFile(tmp_path / "log.csv")
        assert (log.start, log.duration, len(log.findings())) == (start, 4 * 3600, 1)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_date_and_a_time_as_the_language_joins_them(tmp_path, language):
    times = [datetime(2025, 10, 17, 22) + timedelta(hours=n) for n in range(5)]
    rows = [f'"{format_datetime(t, "medium", locale=language)}",{t.hour}' for t in times]
    (tmp_path / "log.csv").write_text("\n".join(["t,kW", *rows, ""]), "utf-8")
    assert LogFile(tmp_path / "log.csv").start == times[0]


def test_a_month_of_two_languages_gives_both_readings(tmp_path):
    (tmp_path / "log.csv").write_text("t,kW\n17-lis-2025 08:00,1\n17-lis-2025 09:00,2\n")
    (_, doubt) = LogFile(tmp_path / "log.csv").findings()
    assert all(day in doubt.message for day in ("2025-10-17", "2025-11-17"))
