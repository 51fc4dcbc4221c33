"""`ringmain import measur`: a plant and its power profile from an assessment made in MEASUR."""

from pathlib import Path
from statistics import fmean

from ringmain.errors import InputError, Problem
from ringmain.files import check_outputs, write_file
from ringmain.plant import Plant
from ringmain.plugins import Registry
from ringmain.report import Basis
from ringmain_importers._measur._export import read_export
from ringmain_importers._measur._plant import convert
from ringmain_importers._measur._profile import yearly_mean
from ringmain_importers._measur._result import Carried, MeasurImport, Notes
from ringmain_simulate.tariff import KWH


def run(
    registry: Registry,
    path: Path,
    *,
    output: Path | None = None,
    assessment: str | None = None,
    scenario: str | None = None,
    force: bool = False,
) -> MeasurImport:
    """Write the plant and the log beside it, and say what they lack of the assessment."""
    if output is None:
        raise InputError(Problem("is missing; name the plant file to write", place="--output"))
    # A "#" in a path starts the name of a sheet.
    log = output.parent / f"{output.stem.replace('#', '')}-power.csv"
    check_outputs([output, log], inputs=[path], force=force)
    export, notes = read_export(path, assessment), Notes()
    made = convert(export, scenario, log.name, registry, notes)
    try:
        plant = Plant.from_dict(made.tables, output, registry=registry)
    except InputError as error:
        text = "gives a plant that cannot be used ({0.place}: {0.message}); check it in MEASUR"
        raise InputError(*(Problem(text.format(each), path) for each in error.problems)) from None
    write_file(log, made.log, force=force)
    plant.save(output, force=force)
    year = KWH * made.tables["simulation"]["hours_per_year"]
    carried = Carried(
        plant_file=str(output),
        log_file=str(log),
        compressors=len(plant.compressors),
        day_types=len(made.days),
        end_uses=len(export.assessment.end_use_data.end_uses),
        measures=len(made.tables["audit"].get("measure", ())),
        stated_yearly_energy_j=year * yearly_mean(made.days, lambda day: day.mean_power),
        yearly_energy_j=year * fmean(day.mean_power for day in made.logged),
    )
    return MeasurImport(
        carried=carried,
        left_out=tuple(notes.left_out),
        findings=tuple(notes.findings),
        basis=Basis(name=export.name, path=path),
    )
