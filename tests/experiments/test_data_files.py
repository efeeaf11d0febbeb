"""Results follow the data files that a user's policy reads, whenever it reads them."""

import pytest
from support import reads_data

from learn_to_admit.experiments.reading import read_experiment
from learn_to_admit.experiments.running import run
from learn_to_admit.experiments.store import is_kept

EXPERIMENT = """
format: 1
settings: {runs: 2, horizon: 10, estimator: plain}
panels: [{curves: [{policy: trial.py, service_rate: 1}]}]
"""


@pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")
@pytest.mark.parametrize(
    ("at_first", "length", "can_be_kept"),
    [
        ("self.length = read()", "self.length", True),
        ("pass", "cached()", False),
        ("cached()", "cached()", False),
        ("read()", "(read() if arrival > 1 else 1)", False),
    ],
)
def test_an_edit_to_the_data_gives_new_numbers(tmp_path, at_first, length, can_be_kept):
    (tmp_path / "trial.py").write_text(reads_data(at_first, length))
    (tmp_path / "mine.yaml").write_text(EXPERIMENT)
    for admitted in (2, 4):
        (tmp_path / "length.txt").write_text(str(admitted))
        experiment = read_experiment(tmp_path / "mine.yaml")
        assert run(experiment, keep_in=tmp_path)["mean"].iloc[-1] == admitted
        assert is_kept(experiment.batches()[0], range(2), tmp_path) == can_be_kept
