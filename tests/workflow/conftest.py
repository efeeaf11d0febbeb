import pytest
from checkout import SMALL, copy_checkout, snakemake


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A copy of the checkout, committed figures included, after a small build and audit."""
    folder = copy_checkout(tmp_path_factory.mktemp("a checkout"))
    snakemake(folder, "figures/all", "audit", *SMALL)
    return folder
