"""Drives the blog with jsonapi-client from PyPI. The tests run in the order of their names."""

import logging
import os
import re
import unittest

from jsonapi_client import Filter, Inclusion, Modifier, Session
from jsonapi_client.exceptions import DocumentError
from requests.exceptions import JSONDecodeError

URL = os.environ.get("BLOG_URL", "")
assert re.fullmatch(r"http://127\.0\.0\.1:\d+", URL), "BLOG_URL must be the blog on loopback; use tests/clients/run"

# It warns of each attribute that the schema below leaves out.
logging.getLogger("jsonapi_client").setLevel(logging.ERROR)

SCHEMA = {
    "people": {"properties": {"name": {"type": "string"}}},
    "tags": {"properties": {"name": {"type": "string"}}},
    "articles": {
        "properties": {
            "title": {"type": "string"},
            "body": {"type": "string"},
            "views": {"type": "integer"},
            "published": {"type": "boolean"},
            "author": {"relation": "to-one", "resource": ["people"]},
            "tags": {"relation": "to-many", "resource": ["tags"]},
        }
    },
}
ARTICLES = [("Alpha", 10, True), ("Beta", 40, True), ("Gamma", 30, False), ("Delta", 50, True), ("Epsilon, é", 20, True)]


class JsonApiClient(unittest.TestCase):
    def test_1_creates_resources_with_relationships(self):
        session = Session(URL, schema=SCHEMA)
        ada = session.create_and_commit("people", name="Ada")
        rust = session.create_and_commit("tags", name="rust")
        self.assertEqual((ada.id, ada.name), ("1", "Ada"))
        for number, (title, views, published) in enumerate(ARTICLES, 1):
            fields = {"title": title, "body": "…", "views": views, "published": published}
            article = session.create_and_commit("articles", author=ada.id, tags=[rust.id], **fields)
            self.assertEqual((article.id, article.title, article.author.name), (str(number), title, "Ada"))

    def test_2_lists_with_include_fields_sort_filter_and_page(self):
        rest = Modifier("fields[articles]=title,author,tags&sort=-views&page[number]=2&page[size]=2")
        page = Session(URL).get("articles", Filter(published="true") + Inclusion("author", "tags") + rest)
        found = [(it.json["attributes"], it.author.name, [tag.name for tag in it.tags]) for it in page.resources]
        self.assertEqual(found, [({"title": "Epsilon, é"}, "Ada", ["rust"]), ({"title": "Alpha"}, "Ada", ["rust"])])
        self.assertEqual(page.meta.totalCount, 4)

    def test_3_follows_next_links(self):
        titles = [it.title for it in Session(URL).iterate("articles", Modifier("sort=-views&page[size]=2"))]
        self.assertEqual(titles, ["Delta", "Beta", "Gamma", "Epsilon, é", "Alpha"])

    def test_4_updates_only_what_it_changed(self):
        article = Session(URL).get("articles", "1").resource
        article.subtitle = "First"
        article.commit()
        article = Session(URL).get("articles", "1").resource
        self.assertEqual((article.title, article.subtitle, article.views), ("Alpha", "First", 10))

    def test_5_deletes(self):
        article = Session(URL).get("articles", "1").resource
        article.delete()
        # The client parses every response as JSON, even a 204's.
        with self.assertRaises(JSONDecodeError):
            article.commit()
        with self.assertRaises(DocumentError) as raised:
            Session(URL).get("articles", "1")
        self.assertEqual(raised.exception.errors["status_code"], 404)
        self.assertEqual([it.id for it in Session(URL).get("articles").resources], ["2", "3", "4", "5"])


if __name__ == "__main__":
    unittest.main()
