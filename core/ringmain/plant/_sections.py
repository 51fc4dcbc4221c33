"""The optional top-level tables of a file, which `Plant.section` gives."""

from collections.abc import Mapping

from ringmain.plant._drawing import Drawing
from ringmain.plugins import Registry
from ringmain.report import Heading
from ringmain.spec import Spec

_OWN: Mapping[str, type[Spec]] = {"drawing": Drawing, "report": Heading}
"""The core's tables that came after the first release. A vendor's study may have had the name."""


def section_models(registry: Registry) -> dict[str, str | type[Spec]]:
    """The class of each such table, for `resolve`. A study's table replaces one of the core's."""
    studies = registry.studies().values()
    return {**_OWN, **{key: model for study in studies for key, model in study.sections.items()}}
