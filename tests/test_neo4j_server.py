"""The tests' Neo4j in a container: the real testcontainers, on a mock of Docker's client."""

from unittest import mock

import docker
import pytest
from testcontainers.community import neo4j as containers
from testcontainers.core import container
from testcontainers.core.config import ConnectionMode, testcontainers_config
from testcontainers.core.docker_client import DockerClient

from tests import neo4j_server


@pytest.mark.parametrize("port", [None, 17687])
def test_the_container_listens_on_loopback_and_is_removed(monkeypatch, port):
    client = mock.create_autospec(DockerClient, instance=True, client=mock.Mock())
    client.get_connection_mode.return_value = ConnectionMode.docker_host
    client.port.return_value = "17687"
    started = client.create.return_value
    started.status = "running"
    started.logs.return_value = b"Remote interface available at"
    monkeypatch.setattr(container, "DockerClient", lambda: client)
    monkeypatch.setattr(containers, "GraphDatabase", mock.MagicMock())
    monkeypatch.setattr(testcontainers_config, "ryuk_disabled", True)
    monkeypatch.setenv("MECHATLAS_TEST_NEO4J", "docker")

    with neo4j_server.running(port) as server:
        assert server.address == "bolt://127.0.0.1:17687"
    asked = client.create.call_args.kwargs
    bindings = docker.utils.convert_port_bindings(asked["ports"])
    assert bindings == {"7687/tcp": [{"HostIp": "127.0.0.1", "HostPort": str(port or "")}]}
    assert asked["environment"]["NEO4J_AUTH"] == f"neo4j/{server.password}"
    started.remove.assert_called_once()
