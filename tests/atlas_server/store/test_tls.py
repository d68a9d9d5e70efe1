"""A fault of TLS is not called a stopped server. The servers here are stand-ins on loopback."""

import contextlib
import shutil
import socketserver
import ssl
import subprocess
import threading

import pytest

from atlas_server.store.errors import UnavailableError

pytestmark = pytest.mark.parametrize("scheme", ["bolt", "neo4j"])


@pytest.fixture(scope="module")
def self_signed(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    file = tmp_path_factory.mktemp("tls") / "server.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost"
    subprocess.run([*request.split(), "-keyout", file.with_suffix(".key"), "-out", file], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(file, file.with_suffix(".key"))
    return context


@contextlib.contextmanager
def serving(context):
    """The address of a server that shakes hands by TLS, if it has a context, and then hangs up."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with contextlib.suppress(OSError):
                if context is None:
                    self.request.recv(4096)
                else:
                    context.wrap_socket(self.request, server_side=True).close()

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield "{}:{}".format(*server.server_address)
        finally:
            server.shutdown()


def test_a_certificate_that_is_not_trusted(open_catalogue, self_signed, scheme):
    words = rf"certificate is not trusted: self.signed.*{scheme}\+ssc://"
    with serving(self_signed) as address, pytest.raises(UnavailableError, match=words):
        open_catalogue(f"{scheme}+s://{address}").atlases()


def test_a_server_without_tls(open_catalogue, scheme):
    with serving(None) as address, pytest.raises(UnavailableError, match=f"TLS handshake.* with {scheme}://"):
        open_catalogue(f"{scheme}+s://{address}").atlases()


def test_a_server_that_needs_tls(open_catalogue, self_signed, scheme):
    with serving(self_signed) as address, pytest.raises(UnavailableError, match=rf"TLS, use {scheme}\+s://"):
        open_catalogue(f"{scheme}://{address}").atlases()
