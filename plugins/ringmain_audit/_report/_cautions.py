"""What each warning means for the client. One with no text is for the engineer alone."""

_ROUGH = "The readings leave the air demand uncertain, and so the savings too."
_MEASURED = "Some figures of the plant differ from its description. We used the measured ones."
_READINGS = "Some readings are missing or could not be used."
_READ_AS = "We had to assume what some logged values mean. The evidence says which."

CAUTIONS = (
    ("short-log", "The log is shorter than a week, so the yearly figures may not be typical."),
    ("uneven-week", "The log has too many or too few weekend days for a typical year."),
    ("simulation-differs", "Our model does not match the log well, so the savings are rough."),
    ("never-at-full-load", "A machine never showed its rated power, so the demand is unconfirmed."),
    ("blow-off-hides-demand", "The demand includes air that is blown off, so it is overstated."),
    ("amps-of-a-drive", "A variable-speed machine was logged in amps, so its energy is rough."),
    ("already-short", "The plant already leaves a consumer short of pressure at times."),
    ("supply-not-priced", "The air from outside supplies is not in these figures."),
    *(
        (code, _ROUGH)
        for code in (
            "assumed-idle-power", "coarse-counter", "cycles-in-step", "cycles-not-seen",
            "idling-hides-demand", "flow-meter-differs", "pressure-differs",
            "readings-above-rating",
        )
    ),
    *(
        (code, _MEASURED)
        for code in (
            "blowdown-differs", "flow-differs", "full-load-differs", "idle-power-differs",
            "leaks-exceed-log", "leaks-exceed-test", "setting-differs", "stop-differs",
            "storage-differs",
        )
    ),
    *(
        (code, _READINGS)
        for code in (
            "channel-not-read", "flow-not-read", "gaps", "logs-overlap-in-part",
            "pressure-ignored", "rows-without-time", "unreadable-rows",
        )
    ),
    *(
        (code, _READ_AS)
        for code in (
            "column-taken-as-total", "column-without-unit", "doubtful-date", "doubtful-mark",
            "key-or-column", "line-or-neutral", "logs-without-dates", "lone-phase", "may-be-tags",
            "several-flows", "several-powers", "several-pressures", "several-times",
            "unit-or-size", "written-on-change",
        )
    ),
    *((code, "") for code in ("cut-last-line", "repeated-timestamps", "unused-columns")),
)  # fmt: skip
