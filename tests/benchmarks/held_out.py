"""Prints how well a fit predicts each transmitter that it has not seen, with and without walls (docs/validation.md).

Run as: held_out.py SURVEY TRANSMITTERS WALLS RECEIVER_HEIGHT_M
"""

import sys
from dataclasses import replace

import numpy as np

from adwpt_cli import Scenario
from adwpt_cli.core.path_loss import fitted_law, group_means
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.surveys.files import SurveyFiles, read_survey
from adwpt_cli.questions.survey.links import survey_fit

files = SurveyFiles(survey=sys.argv[1], transmitters=sys.argv[2], walls=sys.argv[3])
survey = read_survey(files, Scenario(sensor_height_m=float(sys.argv[4])), Origin(), prefers_loss=False)
fit = survey_fit(survey, 1.0, None)
sources = group_means(survey.links, np.unique(survey.ends_m[0], axis=0, return_inverse=True)[1].ravel() * 1.0)
for name, counts in (("without walls", None), ("with walls", fit.wall_counts)):
    misses_db = []
    for source in np.unique(sources):
        seen, unseen = (fit.is_used & ((sources == source) == is_out) for is_out in (False, True))
        law = fitted_law(fit.distances_m[seen], fit.levels_db[seen], None if counts is None else counts[seen])
        law = replace(law, wall_loss_db=law.wall_loss_db or 0.0)
        predicted_db = law.median_db(fit.distances_m[unseen]) - law.wall_loss_db * fit.wall_counts[unseen]
        misses_db += list(fit.levels_db[unseen] - predicted_db)
    print(f"{name}: {np.sqrt(np.mean(np.square(misses_db))):.2f} dB over {len(misses_db)} links")
