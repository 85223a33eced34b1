"""Start the installed `packedbed dev`, and fail unless its UI serves the pipeline's schedule."""

import json
import socket
import subprocess
import sys
import time
from contextlib import suppress
from urllib.request import ProxyHandler, Request, build_opener

HOST = "127.0.0.1"
PATIENCE_SECONDS = 120
QUERY = "{ repositoriesOrError { ... on RepositoryConnection { nodes { schedules { name } } } } }"


def serves_a_schedule(port: int) -> bool:
    body = json.dumps({"query": QUERY}).encode()
    request = Request(f"http://{HOST}:{port}/graphql", body, {"Content-Type": "application/json"})
    with suppress(OSError), build_opener(ProxyHandler({})).open(request, timeout=30) as response:
        repositories = json.load(response)["data"]["repositoriesOrError"].get("nodes", [])
        return any(repository["schedules"] for repository in repositories)
    return False


def main() -> None:
    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    deadline = time.monotonic() + PATIENCE_SECONDS
    with subprocess.Popen(["packedbed", "dev", "--home", "home", "--port", str(port)]) as server:
        try:
            while not serves_a_schedule(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    sys.exit("packedbed dev did not come up with its schedule")
                time.sleep(1)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
