"""The shop on a PostgreSQL that restarts, with a replica, behind PgBouncer, and under generated requests."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
import threading
import unittest
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from servers import LOGIN, Answer, Cluster, Shop, cluster, pgbouncer, shop, url_of, wait_until

STOCK: int = 1_000_000

# Between them they bind and read each kind of column that the shop has.
READS: list[str] = [
    "/orders?include=customer&withCount=lines&filter[status]=pending&sort=-createdAt",
    "/orders?include=lines.product&page[lines][size]=2",
    "/products?filter[labels][has]=fresh&filter[price][gt]=0.10&sort=name&include=categories",
    "/customers?filter[name][icontains]=AD&page[total]=true",
]


def new_line(order: str, product: str) -> dict[str, Any]:
    linked = {"order": {"data": {"type": "orders", "id": order}}, "product": {"data": {"type": "products", "id": product}}}
    return {"type": "lines", "attributes": {"quantity": 1}, "relationships": linked}


class Traffic:
    """Clients that each buy, and then read, until they are stopped."""

    def __init__(self, server: Shop, database: Cluster) -> None:
        database.sql(f"DELETE FROM order_lines; UPDATE products SET stock = {STOCK}")
        self.server, self.database = server, database
        self.lines = [new_line(server.ids("orders")[0], product) for product in server.ids("products")]
        self.writes: list[Answer] = []
        self.reads: list[Answer] = []

    @contextmanager
    def running(self, clients: int) -> Iterator[None]:
        stopped = threading.Event()

        def client(turn: int) -> None:
            while not stopped.is_set():
                self.writes.append(self.server.send("POST", "/lines", self.lines[turn % len(self.lines)]))
                self.reads.append(self.server.send("GET", READS[turn % len(READS)]))
                turn += 1

        with ThreadPoolExecutor(clients) as pool:
            running = [pool.submit(client, turn) for turn in range(clients)]
            try:
                yield
            finally:
                stopped.set()
        for ended in running:
            ended.result()

    def bought(self) -> set[str]:
        return {answer.document["data"]["id"] for answer in list(self.writes) if answer.status == 201}

    def wait_for_sales(self, count: int) -> None:
        goal = len(self.bought()) + count
        wait_until(lambda: len(self.bought()) >= goal, f"{count} more sales")

    def check_books(self, test: unittest.TestCase) -> None:
        stored = set(self.database.sql("SELECT id FROM order_lines").split())
        test.assertEqual(self.bought() - stored, set(), "acknowledged, and lost")
        test.assertEqual(int(self.database.sql(f"SELECT sum({STOCK} - stock) FROM products")), len(stored))

        # Only a 500, which says that the connection broke during the commit, leaves the outcome unknown.
        test.assertLessEqual(len(stored - self.bought()), statuses(self.writes)[500], "refused, and stored")


def statuses(answers: list[Answer]) -> Counter[int]:
    return Counter(answer.status for answer in answers)


class Deployment(unittest.TestCase):
    def test_it_recovers_from_a_restart_and_from_a_crash_and_loses_no_write(self) -> None:
        with cluster() as database, shop(database) as server:
            traffic = Traffic(server, database)
            with traffic.running(clients=8):
                for mode in ["fast", "immediate"]:
                    traffic.wait_for_sales(20)
                    database.stop(mode)
                    database.start()
                traffic.wait_for_sales(20)

            print(f"writes {dict(statuses(traffic.writes))}, reads {dict(statuses(traffic.reads))}")
            self.assertLessEqual(set(statuses(traffic.writes)), {201, 500, 503})
            self.assertLessEqual(set(statuses(traffic.reads)), {200, 503})
            traffic.check_books(self)

            # Every connection in the pool is now dead, and no request notices.
            database.stop("fast")
            database.start()
            self.assertEqual(server.send("POST", "/lines", traffic.lines[0]).status, 201)
            self.assertEqual([server.send("GET", target).status for target in READS], [200] * len(READS))

    def test_a_get_goes_to_the_replica_and_a_write_and_its_answer_to_the_primary(self) -> None:
        with cluster() as primary:
            # The first start makes the tables, so that the replica has them from its beginning.
            with shop(primary):
                pass
            with cluster(primary) as replica, shop(primary, "--replica", url_of(replica.port)) as server:
                self.check_replica(server, replica)

    def check_replica(self, server: Shop, replica: Cluster) -> None:
        self.assertEqual([server.send("GET", target).status for target in READS], [200] * len(READS))
        replica.sql("SELECT pg_wal_replay_pause()")
        wait_until(lambda: replica.sql("SELECT pg_get_wal_replay_pause_state()") == "paused", "the pause")

        # From here on, only the primary has what is written.
        customer = server.send("POST", "/customers", {"type": "customers", "attributes": {"name": "Bo", "email": "bo@example.com"}})
        bo = {"type": "customers", "id": customer.document["data"]["id"]}
        order = server.send("POST", "/orders?include=customer", {"type": "orders", "relationships": {"customer": {"data": bo}}})
        self.assertEqual((order.status, order.document["included"][0]["attributes"]["name"]), (201, "Bo"))

        url, renamed = f"/customers/{bo['id']}", {**bo, "attributes": {"name": "Bob"}}
        self.assertEqual(server.send("GET", url).status, 404)
        for status in [200, 412]:
            self.assertEqual(server.send("PATCH", url, renamed, {"If-Match": customer.headers["ETag"]}).status, status)

        replica.sql("SELECT pg_wal_replay_resume()")
        wait_until(lambda: replica.sql("SELECT 1 FROM customers WHERE name = 'Bob'"), "the replay")
        self.assertEqual(server.send("GET", url).document["data"]["attributes"]["name"], "Bob")

        replica.stop("fast")
        self.assertEqual(server.send("PATCH", url, {**bo, "attributes": {"name": "Bo"}}).status, 200)
        replica.start()
        self.assertEqual(server.send("GET", url).status, 200)

    def test_reads_and_writes_share_few_connections_through_pgbouncer(self) -> None:
        with cluster() as database, pgbouncer(database, connections=3) as url, shop(database, "--pgbouncer", url) as server:
            traffic = Traffic(server, database)
            with traffic.running(clients=12):
                wait_until(lambda: len(traffic.writes) >= 200, "200 writes")

            self.assertEqual((set(statuses(traffic.writes)), set(statuses(traffic.reads))), ({201}, {200}))
            traffic.check_books(self)

            # What the server set must not reach the pooler's next client.
            for _ in range(3):
                settings = "SELECT current_setting('statement_timeout'), (SELECT count(*) FROM pg_prepared_statements)"
                self.assertEqual(database.run("psql", "-XAt", "-d", url, "-c", settings), "0|0")

    def test_generated_requests_get_no_5xx_and_no_answer_outside_the_description(self) -> None:
        with cluster() as database, shop(database) as server, tempfile.TemporaryDirectory() as folder:
            database.sql(f"UPDATE products SET stock = {STOCK}")
            samples = {name: server.ids(name) for name in ["categories", "customers", "lines", "orders", "products"]}
            (Path(folder) / "samples.json").write_text(json.dumps(samples))
            (Path(folder) / "openapi.json").write_text(json.dumps(server.send("GET", "/openapi.json").document))

            checks = "not_a_server_error,status_code_conformance,content_type_conformance"
            command = [
                *f"schemathesis run openapi.json --url http://127.0.0.1:{server.port} --max-redirects 0".split(),
                *"--request-timeout 30 --no-color --phases fuzzing --generation-database none --no-shrink".split(),
                *"--suppress-health-check all --warnings off".split(),
                *["--seed", os.environ.get("SEED", "1"), "--max-examples", os.environ.get("EXAMPLES", "15")],
                *["--checks", f"{checks},response_headers_conformance,response_schema_conformance"],
                *[f"--header={name}: {value}" for name, value in LOGIN.items()],
            ]
            hooks = Path(__file__).resolve().with_name("hooks.py")
            subprocess.run(command, cwd=folder, env={**os.environ, "SCHEMATHESIS_HOOKS": str(hooks)}, check=True)

            # A server that refused everything would have passed so far.
            answers = [line.split(" ", 1) for line in (Path(folder) / "answers").read_text().splitlines()]
            routes = {route for _, route in answers}
            reached = {route for status, route in answers if int(status) < 300}
            print(f"{len(answers)} requests, with a success on {len(reached)} of {len(routes)} routes")
            self.assertGreaterEqual(len(reached), 0.8 * len(routes), sorted(routes - reached))


if __name__ == "__main__":
    unittest.main()
