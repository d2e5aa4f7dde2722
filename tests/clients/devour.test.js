import assert from "node:assert/strict";
import { test } from "node:test";
import devour from "devour-client";
import { articles, url } from "./blog.js";

const api = new (devour.default ?? devour)({ apiUrl: url, logger: false });
const one = (type) => ({ jsonApi: "hasOne", type });
const many = (type) => ({ jsonApi: "hasMany", type });
api.define("person", { name: "", email: "", articles: many("articles") });
api.define("tag", { name: "" });
api.define("comment", { body: "", article: one("articles"), author: one("people") });
api.define("article", {
  title: "",
  subtitle: "",
  body: "",
  views: 0,
  published: false,
  createdAt: "",
  author: one("people"),
  comments: many("comments"),
  tags: many("tags"),
});
const ids = [];

test("devour creates resources with relationships", async () => {
  const ada = (await api.create("person", { name: "Ada" })).data;
  const rust = (await api.create("tag", { name: "rust" })).data;
  assert.deepEqual([ada.type, ada.name, ada.email], ["people", "Ada", null]);
  for (const article of articles) {
    const { data } = await api.create("article", { ...article, author: { id: ada.id }, tags: [{ id: rust.id }] });
    assert.deepEqual([data.title, data.views, data.author.id], [article.title, article.views, ada.id]);
    ids.push(data.id);
  }
});

test("devour lists with include, fields, sort, filter and page", async () => {
  const { data, meta } = await api.findAll("article", {
    include: "author,tags",
    fields: { articles: "title,author,tags", people: "name" },
    sort: "-views",
    filter: { published: true },
    page: { number: 2, size: 2 },
  });
  assert.deepEqual(
    data.map((it) => [it.title, it.views, it.author.name, it.author.email, it.tags.map((tag) => tag.name)]),
    [
      ["Epsilon, é", undefined, "Ada", undefined, ["rust"]],
      ["Alpha", undefined, "Ada", undefined, ["rust"]],
    ],
  );
  assert.deepEqual(meta, { totalPages: 2, numPerPage: 2, totalCount: 4 });
});

test("devour sends lists as arrays", async () => {
  const { data } = await api.findAll("article", {
    include: ["author", "tags"],
    fields: { articles: ["title", "author"] },
    sort: ["-views"],
    filter: { id: ids.slice(0, 3), views: { gt: 10 } },
  });
  assert.deepEqual(data.map((it) => [it.title, it.author.name]), [["Beta", "Ada"], ["Gamma", "Ada"]]);
});

test("devour sends the whole resource back, read-only attributes too", async () => {
  const before = (await api.find("article", ids[0], { include: "author,tags" })).data;
  await api.update("article", { ...before, subtitle: "First", createdAt: "1999-01-01T00:00:00Z" });
  const { data } = await api.find("article", ids[0], { include: "author,tags" });
  assert.deepEqual(
    [data.title, data.subtitle, data.createdAt, data.author.name, data.tags.map((tag) => tag.name)],
    ["Alpha", "First", before.createdAt, "Ada", ["rust"]],
  );
});

test("devour keys an error by its field", async () => {
  await assert.rejects(api.update("article", { id: ids[0], views: "many" }), (errors) => {
    assert.deepEqual(Object.keys(errors), ["views"]);
    return true;
  });
});

test("devour deletes", async () => {
  await api.destroy("article", ids[0]);
  assert.deepEqual((await api.findAll("article")).data.map((it) => it.id), ids.slice(1));
});
