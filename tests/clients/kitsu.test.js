import assert from "node:assert/strict";
import { test } from "node:test";
import Kitsu from "kitsu";
import { articles, url } from "./blog.js";

const api = new Kitsu({ baseURL: url });
const ids = [];
let ada, rust;

test("kitsu creates resources with relationships", async () => {
  ada = (await api.create("people", { name: "Ada" })).data;
  rust = (await api.create("tags", { name: "rust" })).data;
  assert.deepEqual([ada.type, ada.name, ada.email], ["people", "Ada", null]);
  for (const article of articles) {
    const author = { data: { type: "people", id: ada.id } };
    const { data } = await api.create("articles", { ...article, author, tags: { data: [{ type: "tags", id: rust.id }] } });
    assert.deepEqual([data.title, data.views, data.author.data.id], [article.title, article.views, ada.id]);
    ids.push(data.id);
  }
});

test("kitsu lists with include, fields, sort, filter and page", async () => {
  const params = {
    include: "author,tags",
    fields: { articles: "title,author,tags", people: "name" },
    sort: "-views",
    filter: { published: true },
    page: { number: 2, size: 2 },
  };
  const { data, meta } = await api.get("articles", { params });
  assert.deepEqual(
    data.map((it) => [it.title, it.views, it.author.data.name, it.author.data.email, it.tags.data.map((tag) => tag.name)]),
    [
      ["Epsilon, é", undefined, "Ada", undefined, ["rust"]],
      ["Alpha", undefined, "Ada", undefined, ["rust"]],
    ],
  );
  assert.deepEqual(meta, { totalPages: 2, numPerPage: 2, totalCount: 4 });
});

test("kitsu sends lists as arrays, in both of its spellings", async () => {
  const params = { include: ["author", "tags"], sort: ["-views"], filter: { id: ids.slice(0, 3), views: { gt: 10 } } };
  for (const query of ["traditional", "modern"]) {
    const { data } = await new Kitsu({ baseURL: url, query }).get("articles", { params });
    assert.deepEqual(data.map((it) => [it.title, it.author.data.name]), [["Beta", "Ada"], ["Gamma", "Ada"]]);
  }
});

test("kitsu updates only what it sends", async () => {
  await api.update("articles", { id: ids[0], subtitle: "First", author: { data: null } });
  const { data } = await api.get(`articles/${ids[0]}`, { params: { include: "author" } });
  assert.deepEqual([data.title, data.subtitle, data.views, data.author.data ?? null], ["Alpha", "First", 10, null]);
});

test("kitsu reads an error", async () => {
  await assert.rejects(api.update("articles", { id: ids[0], views: "many" }), ({ errors }) => {
    assert.deepEqual(errors.map((it) => [it.status, it.source.pointer]), [["422", "/data/attributes/views"]]);
    return true;
  });
});

test("kitsu deletes", async () => {
  await api.remove("articles", ids[0]);
  await assert.rejects(api.get(`articles/${ids[0]}`), ({ errors }) => errors[0].status === "404");
  assert.deepEqual((await api.get("articles")).data.map((it) => it.id), ids.slice(1));
});
