import contextlib
import threading

import pytest

from romvox.server.policy import Policy


@contextlib.contextmanager
def _serving(**policy):
    for module in ("fastapi", "uvicorn"):
        pytest.importorskip(module)
    from romvox.server.app import create_app, create_server, listen

    with listen("127.0.0.1", 0) as listener:
        server = create_server(create_app(Policy(**policy)))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="session")
def serving():
    """`with serving(**policy) as url` runs a real server on a free loopback port."""
    return _serving


@pytest.fixture(scope="module")
def url(serving):
    with serving() as address:
        yield address


@pytest.fixture(scope="module")
def client(url):
    with pytest.importorskip("httpx").Client(base_url=url, timeout=60, trust_env=False) as client:
        yield client
