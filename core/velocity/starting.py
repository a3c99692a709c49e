"""The project that a survey starts with."""

import numpy as np

from velpick.core.io.survey import Survey
from velpick.core.project import Preparation, Project
from velpick.core.velocity.locations import analysis_locations
from velpick.core.velocity.picks import PickTable
from velpick.core.velocity.settings import FIELD_CONDITIONING, AnalysisSettings

_WANTED_FOLD = 40
_WANTED_LOCATIONS = 100


def starting_project(survey: Survey) -> Project:
    """Settings that suit raw field data: AGC, and supergathers where the fold is low."""
    analysis = starting_analysis(survey)
    stops = analysis_locations(survey, analysis.every)
    distances = np.abs(np.subtract(stops, survey.fullest_location)).reshape(len(stops), -1)
    return Project(
        survey.path.absolute(),
        survey.options,
        PickTable(length_unit=survey.length_unit),
        preparation=Preparation(FIELD_CONDITIONING),
        analysis=analysis,
        location=stops[distances.sum(axis=1).argmin()],
    )


def starting_analysis(survey: Survey) -> AnalysisSettings:
    """A round spacing that gives a day's picking at most, and a supergather within it."""
    longest = max(len(np.unique(numbers)) for numbers in survey.location_numbers.T)
    if longest < 20 and not survey.is_3d:
        return AnalysisSettings()
    dimensions = 2 if survey.is_3d else 1
    spacings = [5, 10, 20, 50, 100, 200, 500, 1000][longest > 80 :]
    count = len(survey.locations)
    every = next((n for n in spacings if count <= _WANTED_LOCATIONS * n**dimensions), spacings[-1])
    fold = int(survey.folds.max())
    widest = 3 if survey.is_3d else 5
    span = next((k for k in range(1, widest, 2) if fold * k**dimensions >= _WANTED_FOLD), widest)
    return AnalysisSettings(every if longest >= 10 else 1, span)
