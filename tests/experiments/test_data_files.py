"""Results follow the data files that a user's policy reads, whenever it reads them."""

import sqlite3
from contextlib import closing

import pandas as pd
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


PLAIN_POLICY = """import {library}
from learn_to_admit import Policy

class Trial(Policy):
    def __init__(self, system):
        self.plain = None

    def admit_probability(self, occupancy, arrival):
        return 1.0 if arrival <= {length} else 0.0
"""


@pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note", "ignore::ResourceWarning")
@pytest.mark.parametrize(
    ("library", "length"),
    [
        ("sqlite3", "sqlite3.connect('d.db').execute('select n from d').fetchone()[0]"),
        ("pandas", "pandas.read_parquet('d.parquet').n[0]"),
        ("os", "(4 if os.path.exists('4.txt') else 2)"),
        ("math", "int(open('d.txt', 'r+').read())"),
    ],
)
def test_it_does_so_however_the_data_is_read(tmp_path, monkeypatch, library, length):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trial.py").write_text(PLAIN_POLICY.format(library=library, length=length))
    (tmp_path / "mine.yaml").write_text(EXPERIMENT)
    for admitted in (2, 4):
        data = pd.DataFrame({"n": [admitted]})
        data.to_parquet("d.parquet")
        with closing(sqlite3.connect("d.db")) as database:
            data.to_sql("d", database, if_exists="replace")
        for name in ("d.txt", f"{admitted}.txt"):
            (tmp_path / name).write_text(str(admitted))
        table = run(read_experiment(tmp_path / "mine.yaml"), keep_in=tmp_path)
        assert table["mean"].iloc[-1] == admitted


@pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")
def test_plain_python_that_only_computes_is_kept(tmp_path):
    (tmp_path / "trial.py").write_text(PLAIN_POLICY.format(library="math, scipy.stats", length=2))
    (tmp_path / "mine.yaml").write_text(EXPERIMENT)
    experiment = read_experiment(tmp_path / "mine.yaml")
    run(experiment, keep_in=tmp_path)
    assert is_kept(experiment.batches()[0], range(2), tmp_path)
