"""Uses the `mechatlas` that is installed beside this Python: the command line, the server and the page."""

import importlib
import json
import pkgutil
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

COMMAND = Path(sys.executable).with_name("mechatlas")
PAGE = Path(__file__).parents[1] / "atlas_server" / "web"
SYNTHESIZE = "query($task: TaskInput!) { synthesize(task: $task) { candidates { meetsTask } } }"
NEED_AN_EXTRA = {"atlas_server.workers.cluster", "atlas_server.formats.parts.step"}

fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


def mechatlas(*words):
    return subprocess.run([COMMAND, *words], stdout=subprocess.PIPE, check=True, timeout=300).stdout


def import_everything():
    """Most libraries are imported only when they are used, so a missing one would otherwise go unseen."""
    for package in map(importlib.import_module, ("atlas_server", "ingest", "linksynth")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if module.name not in NEED_AN_EXTRA:
                importlib.import_module(module.name)


def use_command_line():
    Path("task.json").write_bytes(mechatlas("examples", "slat"))
    answer = mechatlas("synthesize", "task.json", "--json", "--candidates", "1", "--out", "saved", "--force")
    assert json.loads(answer)["candidates"][0]["meetsTask"]
    assert "<svg" in Path("saved", "report.html").read_text(encoding="utf-8")


def use_server(url):
    assert json.load(fetch(f"{url}/health"))["ok"]
    assert fetch(url).read() == (PAGE / "index.html").read_bytes()
    for path in PAGE.rglob("*.*"):
        assert fetch(f"{url}/{path.relative_to(PAGE).as_posix()}").read() == path.read_bytes()
    body = {"query": SYNTHESIZE, "variables": {"task": json.loads(Path("task.json").read_bytes())}}
    headers = {"Content-Type": "application/json"}
    request = urllib.request.Request(f"{url}/graphql", json.dumps(body).encode(), headers)
    assert json.load(fetch(request, timeout=300))["data"]["synthesize"]["candidates"][0]["meetsTask"]


import_everything()
use_command_line()
with subprocess.Popen(
    [COMMAND, "serve", "--port", "0"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
) as server:
    try:
        use_server(re.search(r"http://\S+", server.stdout.readline())[0])
    finally:
        server.terminate()
