"""Compute the data that the baselines are drawn from; `make baselines` runs this."""

from reproductions.audit import Figure, Run
from sircore.core.storage import write_atomically
from tests.support.images import DRAFTS
from tests.support.items import cases

if __name__ == "__main__":
    run = Run("draft")
    for case in cases(Figure):
        paper, figure = case.values
        write_atomically({DRAFTS / paper.data_path(figure): figure.experiment.encoded(run)})
