import pytest
from credrate.credibility._methods import METHODS


@pytest.fixture(params=METHODS)
def method(request):
    return METHODS[request.param].fit
