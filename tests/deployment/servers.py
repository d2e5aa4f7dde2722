"""The programs of a deployment. Each listens on loopback, and is a context manager that ends it."""

from __future__ import annotations

import http.client
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

POSTGRES: Path = max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda folder: int(folder.parent.name))

# Neither PostgreSQL nor PgBouncer runs as root.
OWNER: str | None = "postgres" if os.getuid() == 0 else None

# The tenant and the user of the shop's samples.
LOGIN: dict[str, str] = {"X-Tenant": "00000000-0000-0000-0000-000000000001", "X-User": "ada", "X-Role": "admin"}


def wait_until(holds: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + 60
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited a minute for {what}")
        time.sleep(0.05)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def url_of(port: int) -> str:
    return f"postgres://postgres@127.0.0.1:{port}/postgres"


@dataclass
class Cluster:
    folder: Path
    port: int

    def run(self, program: str, *arguments: str) -> str:
        command = [POSTGRES / program, *arguments]
        return subprocess.check_output(command, cwd=self.folder, user=OWNER, text=True, timeout=120).strip()

    def start(self) -> None:
        self.run("pg_ctl", "-D", "data", "-l", "log", "-w", "-o", f"-h 127.0.0.1 -p {self.port} -k {self.folder}", "start")

    def stop(self, mode: str) -> None:
        self.run("pg_ctl", "-D", "data", "-m", mode, "stop")

    def sql(self, statement: str) -> str:
        return self.run("psql", "-XAt", "-d", url_of(self.port), "-c", statement)


@contextmanager
def cluster(primary: Cluster | None = None) -> Iterator[Cluster]:
    """A new cluster, or a streaming replica of `primary`."""
    with tempfile.TemporaryDirectory(prefix="resourceful-deployment.") as folder:
        if OWNER:
            shutil.chown(folder, OWNER)
        own = Cluster(Path(folder), free_port())
        if primary:
            own.run("pg_basebackup", "-D", "data", "-d", url_of(primary.port), "-R", "--checkpoint=fast", "--no-sync")
        else:
            own.run("initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")

        own.start()
        try:
            yield own
        finally:
            if (own.folder / "data/postmaster.pid").exists():
                own.stop("immediate")


@contextmanager
def ended(process: subprocess.Popen[str]) -> Iterator[subprocess.Popen[str]]:
    with process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def pgbouncer(database: Cluster, connections: int) -> Iterator[str]:
    """The URL of a PgBouncer in transaction mode, which has this many connections to the database."""
    port = free_port()
    (database.folder / "users").write_text('"postgres" ""\n')
    (database.folder / "pgbouncer.ini").write_text(
        f"[databases]\npostgres = host=127.0.0.1 port={database.port}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = trust\nauth_file = users\n"
        f"pool_mode = transaction\ndefault_pool_size = {connections}\n"
        "ignore_startup_parameters = extra_float_digits\n"
        # So that a client seldom gets the same connection twice.
        "server_round_robin = 1\n"
    )

    def is_listening() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = [shutil.which("pgbouncer") or "/usr/sbin/pgbouncer", "--quiet", "pgbouncer.ini"]
    with ended(subprocess.Popen(command, cwd=database.folder, user=OWNER, text=True)):
        wait_until(is_listening, "PgBouncer")
        yield url_of(port)


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    document: Any


@dataclass
class Shop:
    port: int

    def send(self, method: str, target: str, data: Any = None, headers: dict[str, str] | None = None) -> Answer:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)
        try:
            body = None if data is None else json.dumps({"data": data})
            connection.request(method, target, body, {**LOGIN, "Content-Type": "application/vnd.api+json", **(headers or {})})
            response = connection.getresponse()
            return Answer(response.status, response.headers, json.loads(response.read() or "null"))
        finally:
            connection.close()

    def ids(self, resource_type: str) -> list[str]:
        return [resource["id"] for resource in self.send("GET", f"/{resource_type}").document["data"]]


@contextmanager
def shop(database: Cluster, *arguments: str) -> Iterator[Shop]:
    command = [os.environ["SHOP"], "--port", "0", "--database", url_of(database.port), *arguments]
    with ended(subprocess.Popen(command, stdout=subprocess.PIPE, text=True)) as process:
        assert process.stdout
        yield Shop(int(process.stdout.readline().removeprefix("listening on http://127.0.0.1:")))
