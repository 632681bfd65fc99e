import pytest

from tests.support.fuzzing import Fuzzer


@pytest.fixture
def fuzzer(request):
    return Fuzzer(request.node.name)
