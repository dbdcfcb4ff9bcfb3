import os
import shlex
from collections.abc import Iterator

import pytest
from distributed import Client
from support import COPSE, ROOT, local_cluster

os.environ["COPSE_COMMAND"] = shlex.join(COPSE)
os.environ["PYTHONPATH"] = str(ROOT / "python")


@pytest.fixture(scope="session")
def client() -> Iterator[Client]:
    with local_cluster(n_workers=3) as cluster, Client(cluster) as client:
        yield client
