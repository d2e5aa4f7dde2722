#!/usr/bin/env python3
"""Requests a second for the shop's orders with their customers and lines, beside a handler written by hand.

usage: shop.py SHOP_PROGRAM SHOP_BY_HAND_PROGRAM POSTGRES_URL

It needs psql and wrk, and a user who may create databases.
"""

import json
import os
import re
import statistics
import subprocess
import sys
from contextlib import ExitStack
from typing import Any
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

from million import psql

ROUNDS, SECONDS = 5, 3
TARGET = "/orders?include=customer,lines"
TENANT = "00000000-0000-0000-0000-000000000001"
CALLERS = {
    "a user": {"X-Tenant": TENANT, "X-User": "user 7"},
    "an admin": {"X-Tenant": TENANT, "X-User": "root", "X-Role": "admin"},
}

# Two tenants with 1,000 customers each, of 50 users. A customer has 10 orders, and an order 3 lines.
ROWS = """
INSERT INTO customers (tenant_id, user_id, name, email, phone, address)
    SELECT ('00000000-0000-0000-0000-00000000000' || t)::uuid, 'user ' || i % 50, 'Customer ' || i, i || '@example.com',
        '555-' || i, '{"street": "1 Quay Road", "city": "Bergen", "zip": "5003"}'
    FROM generate_series(1, 2) t, generate_series(1, 1000) i;
INSERT INTO products (tenant_id, name, price)
    SELECT tenant_id, 'Product ' || i, i FROM (SELECT DISTINCT tenant_id FROM customers) t, generate_series(1, 3) i;
INSERT INTO orders (tenant_id, customer_id) SELECT tenant_id, id FROM customers, generate_series(1, 10);
INSERT INTO order_lines (tenant_id, order_id, product_id, quantity, unit_price)
    SELECT tenant_id, orders.id, products.id, 2, price FROM orders JOIN products USING (tenant_id);
VACUUM ANALYZE;
"""


def start(cleanup: ExitStack, command: list[str]) -> str:
    """Runs a server, and gives its base URL."""
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    cleanup.callback(process.kill)
    assert process.stdout
    return process.stdout.readline().split()[-1]


def resources(base: str, headers: dict[str, str]) -> tuple[Any, Any]:
    with build_opener(ProxyHandler({})).open(Request(base + TARGET, headers=headers)) as response:
        document = json.loads(response.read().decode().replace(base, ""))
    return document["data"], sorted(document["included"], key=lambda it: it["id"])


def rate(base: str, headers: dict[str, str]) -> float:
    options = [f"-H{name}: {value}" for name, value in headers.items()]
    report = subprocess.check_output(["wrk", "-t1", "-c8", f"-d{SECONDS}s", *options, base + TARGET], text=True)
    assert "Non-2xx" not in report, report
    return float(re.findall(r"Requests/sec:\s*(\S+)", report)[0])


def main(shop: str, by_hand: str, server: str) -> None:
    name = f"resourceful_shop_{os.getpid()}"
    url = urlsplit(server)._replace(path=f"/{name}").geturl()
    with ExitStack() as cleanup:
        psql(server, f"CREATE DATABASE {name}")
        cleanup.callback(psql, server, f"DROP DATABASE {name} WITH (FORCE)")
        bases = [start(cleanup, [shop, "--port", "0", "--database", url, "--empty"]), start(cleanup, [by_hand, url])]
        psql(url, ROWS)

        for caller, headers in CALLERS.items():
            found, expected = (resources(base, headers) for base in bases)
            assert found == expected and len(found[0]) == 25, "the two answers differ"

            rounds = [[rate(base, headers) for base in bases] for _ in range(ROUNDS)]
            ours, theirs = (statistics.median(rates) for rates in zip(*rounds))
            ratios = sorted(a / b for a, b in rounds)
            spread = f"{statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})"
            print(f"{caller}: {ours:.0f} a second, against {theirs:.0f} by hand; the ratio is {spread}", flush=True)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 4 else __doc__)
