#!/usr/bin/env python3
"""Times requests to the blog on PostgreSQL at 10,000 articles and at a million.

usage: million.py BLOG_PROGRAM POSTGRES_URL

It needs psql and Linux, and a user who may create databases. It fails if a request takes more than
3 times as long at the larger size, or if the server's memory peaks at 100 MiB or more.
"""

import http.client
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

SIZES = (10_000, 1_000_000)
MOST_SLOWER = 3.0
MOST_MEBIBYTES = 100
ROUNDS = 41
LARGE = 7

# Article 7 has half as many comments as there are articles. They come last, where a scan by id finds
# them latest. Every tenth article has a comment too. Ten articles share each instant.
ROWS = """
INSERT INTO people (name) SELECT 'Person ' || md5(i::text) FROM generate_series(1, {n} / 100) i;
INSERT INTO articles (title, body, created_at, author_id)
    SELECT CASE WHEN i % ({n} / 10) = 0 THEN 'Rare ' ELSE '' END || md5(i::text), repeat('Words. ', 10),
        timestamptz '2020-01-01' + (i / 10) * interval '1 minute', 1 + i % ({n} / 100)
    FROM generate_series(1, {n}) i;
INSERT INTO comments (body, article_id) SELECT 'A comment', i FROM generate_series(10, {n}, 10) i;
INSERT INTO comments (body, article_id) SELECT 'A comment', {large} FROM generate_series(1, {n} / 2);
CREATE INDEX articles_by_title ON articles (title COLLATE "C", id);
VACUUM ANALYZE;
"""


@dataclass(frozen=True)
class Case:
    target: str
    is_deep: bool = False
    # How many resources `data` and `included` hold together.
    resources: int = 25
    is_refused: bool = False
    # False for what no index can serve, which is timed but has no limit.
    is_bounded: bool = True

    def __str__(self) -> str:
        return self.target + (", halfway" if self.is_deep else "")


PAGED = [
    *(f"/articles?sort={key}" for key in ("id", "createdAt", "-createdAt", "title")),
    f"/articles/{LARGE}/comments?sort=id",
    f"/articles/{LARGE}/relationships/comments?sort=id&page[size]=25",
]
CASES = [
    *(Case(target, is_deep) for target in PAGED for is_deep in (False, True)),
    Case("/articles?filter[title][startsWith]=Rare", resources=10),
    Case(f"/articles/{LARGE}?include=comments&page[comments][size]=3", resources=4),
    Case(f"/articles/{LARGE}?include=comments", is_refused=True),
    Case("/articles?sort=author.name", is_bounded=False),
]


def psql(url: str, script: str) -> None:
    subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", url], input=script, text=True, check=True)


class Blog:
    """A running blog with this many articles."""

    def __init__(self, process: subprocess.Popen[str], articles: int) -> None:
        assert process.stdout
        self.address = urlsplit(process.stdout.readline().split()[-1]).netloc
        self.connection = http.client.HTTPConnection(self.address)
        self.process, self.articles = process, articles

    def get(self, target: str) -> tuple[float, int, bytes]:
        """The milliseconds, the status and the body."""
        start = time.perf_counter()
        self.connection.request("GET", target.removeprefix(f"http://{self.address}"))
        response = self.connection.getresponse()
        body = response.read()
        return (time.perf_counter() - start) * 1000, response.status, body

    def document(self, target: str) -> Any:
        return json.loads(self.get(target)[2])

    def target_of(self, case: Case) -> str:
        is_page = case.resources > 4 and not case.is_refused
        target = case.target + ("&page[total]=false" if is_page else "")
        if not case.is_deep:
            return target

        # A cursor comes only from a link, so follow the largest pages to the middle.
        rows = self.articles // 2 if "comments" in target else self.articles
        fields = "" if "comments" in target else "&fields[articles]="
        link = target.replace("&page[size]=25", "") + fields + "&page[size]=1000"
        for _ in range(rows // 2000):
            link = self.document(link)["links"]["next"]
        cursor = link.split("page%5Bafter%5D=")[1].split("&")[0]
        return f"{target}&page[after]={cursor}"

    def check(self, case: Case, target: str) -> None:
        _, status, body = self.get(target)
        document = json.loads(body)
        # At the smaller size the comments are within the limit, so they are all sent.
        if case.is_refused and self.articles // 2 > 10_000:
            assert status == 400 and "page[comments][size]" in document["errors"][0]["detail"], body
            return
        assert status == 200, body
        found = len(document["data"] if isinstance(document["data"], list) else [0]) + len(document.get("included", []))
        assert found == (self.articles // 2 + 1 if case.is_refused else case.resources), (target, found)

    def peak_mebibytes(self) -> float:
        with open(f"/proc/{self.process.pid}/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


@contextmanager
def blog(program: str, server: str, articles: int) -> Iterator[Blog]:
    name = f"resourceful_million_{os.getpid()}_{articles}"
    url = urlsplit(server)._replace(path=f"/{name}").geturl()
    with ExitStack() as cleanup:
        psql(server, f"CREATE DATABASE {name}")
        cleanup.callback(psql, server, f"DROP DATABASE {name} WITH (FORCE)")
        command = [program, "--port", "0", "--database", url, "--empty", "--cursors"]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        cleanup.callback(process.kill)

        running = Blog(process, articles)
        psql(url, ROWS.format(n=articles, large=LARGE))
        yield running


def measure(case: Case, blogs: list[Blog]) -> list[float]:
    """The median at each size. The sizes take turns, and run often enough for PostgreSQL to try a generic plan."""
    targets = [it.target_of(case) for it in blogs]
    for it, target in zip(blogs, targets):
        it.check(case, target)
    rounds = [[it.get(target)[0] for it, target in zip(blogs, targets)] for _ in range(ROUNDS if case.is_bounded else 5)]
    return [statistics.median(times) for times in zip(*rounds)]


def main(program: str, server: str) -> int:
    with ExitStack() as stack:
        blogs = [stack.enter_context(blog(program, server, size)) for size in SIZES]
        misses = 0
        for case in CASES:
            small, large = measure(case, blogs)
            misses += case.is_bounded and large > small * MOST_SLOWER
            print(f"{case!s:75} {small:8.2f} ms {large:8.2f} ms {large / small:6.1f} times", flush=True)

        peak = blogs[-1].peak_mebibytes()
        print(f"peak memory of the server: {peak:.0f} MiB")
        return int(misses > 0 or peak >= MOST_MEBIBYTES)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
