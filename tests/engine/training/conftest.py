import pytest

from engine.importing.dataset import load_dataset
from engine.methods.solving import solver_for


@pytest.fixture(scope="package")
def sample():
    return load_dataset(None)


@pytest.fixture(scope="package")
def solver(sample):
    return solver_for(sample, time_limit=600)  # so that a busy machine gives the same plans
