import signal
from collections.abc import Iterator

import pytest

from cluster import Cluster, Spy


@pytest.fixture(scope="session")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Cluster]:
    started = Cluster(tmp_path_factory.mktemp("dask"))
    yield started
    started.close()


@pytest.fixture
def client(cluster: Cluster) -> Iterator[Spy]:
    """A new client of a cluster that has two workers."""
    with Spy(cluster.address) as spy:
        cluster.keep(spy, 2)
        yield spy


@pytest.fixture(autouse=True, scope="session")
def hear_ctrl_c() -> None:
    """A shell starts a background job with SIGINT ignored, and its children inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
