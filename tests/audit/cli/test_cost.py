"""The trial run behind `--estimate`."""

import numpy as np
import pytest

from reproductions.audit.cli.cost import trial, trial_start
from reproductions.audit.model.catalog import papers


@pytest.mark.filterwarnings("error::sircore.AccuracyWarning")
@pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)
def test_the_trial_orbit_lasts_so_that_every_step_is_timed(paper):
    system = paper.systems[0]
    assert trial(system, np.array([trial_start(system)]))["status"].item() == 0
