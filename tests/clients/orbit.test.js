import assert from "node:assert/strict";
import { test } from "node:test";
import { JSONAPISerializers, JSONAPISource } from "@orbit/jsonapi";
import { RecordKeyMap, RecordSchema } from "@orbit/records";
import { articles, url } from "./blog.js";

const attributes = (types) => Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }]));
const models = {
  people: { attributes: attributes({ name: "string", email: "string" }), relationships: { articles: { kind: "hasMany", type: "articles" } } },
  tags: { attributes: attributes({ name: "string" }) },
  comments: { attributes: attributes({ body: "string" }) },
  articles: {
    attributes: attributes({ title: "string", subtitle: "string", body: "string", views: "number", published: "boolean", createdAt: "string" }),
    relationships: {
      author: { kind: "hasOne", type: "people" },
      comments: { kind: "hasMany", type: "comments" },
      tags: { kind: "hasMany", type: "tags" },
    },
  },
};

// The types are plural already.
const serializerSettingsFor = (kind) =>
  kind === JSONAPISerializers.ResourceTypePath ? { serializationOptions: { inflectors: [] } } : undefined;
const connect = (models, keyMap) =>
  new JSONAPISource({ host: url, schema: new RecordSchema({ models }), keyMap, serializerSettingsFor });

// Orbit makes its own ids, unless a model has a key for the server's.
const keyed = Object.fromEntries(Object.entries(models).map(([type, model]) => [type, { ...model, keys: { remoteId: {} } }]));
const source = connect(keyed, new RecordKeyMap());
const identity = ({ type, id }) => ({ type, id });
const made = [];
let ada, rust;

test("Orbit creates resources with relationships", async () => {
  ada = await source.update((t) => t.addRecord({ type: "people", attributes: { name: "Ada" } }));
  rust = await source.update((t) => t.addRecord({ type: "tags", attributes: { name: "rust" } }));
  assert.deepEqual([ada.keys.remoteId, ada.attributes], ["1", { name: "Ada", email: null }]);
  for (const attributes of articles) {
    const relationships = { author: { data: identity(ada) }, tags: { data: [identity(rust)] } };
    const article = await source.update((t) => t.addRecord({ type: "articles", attributes, relationships }));
    assert.deepEqual([article.attributes.title, article.relationships.author.data], [attributes.title, identity(ada)]);
    made.push(identity(article));
  }
});

test("Orbit's own ids are refused", async () => {
  const adding = connect(models).update((t) => t.addRecord({ type: "tags", attributes: { name: "mine" } }));
  await assert.rejects(adding, ({ data }) => {
    assert.deepEqual(data.errors.map((it) => [it.status, it.source.pointer]), [["403", "/data/id"]]);
    return true;
  });
});

test("Orbit lists with include, fields, sort, filter and page", async () => {
  const { data, details } = await source.query(
    (q) => q.findRecords("articles").filter({ attribute: "published", value: true }).sort("-views").page({ offset: 2, limit: 2 }),
    { include: ["author", "tags"], fields: { articles: ["title", "author", "tags"], people: ["name"] }, fullResponse: true },
  );
  assert.deepEqual(
    data.map((it) => [it.attributes, it.relationships.author.data, it.relationships.tags.data]),
    [
      [{ title: "Epsilon, é" }, identity(ada), [identity(rust)]],
      [{ title: "Alpha" }, identity(ada), [identity(rust)]],
    ],
  );
  const included = details[0].document.included.map((it) => [it.type, it.attributes]).sort();
  assert.deepEqual(included, [["people", { name: "Ada" }], ["tags", { name: "rust" }]]);
});

test("Orbit updates attributes and relationships", async () => {
  const go = await source.update((t) => t.addRecord({ type: "tags", attributes: { name: "go" } }));
  await source.update((t) => [
    t.replaceAttribute(made[0], "subtitle", "First"),
    t.replaceRelatedRecord(made[0], "author", null),
    t.addToRelatedRecords(made[0], "tags", identity(go)),
    t.removeFromRelatedRecords(made[0], "tags", identity(rust)),
  ]);
  const { attributes, relationships } = await source.query((q) => q.findRecord(made[0]));
  assert.deepEqual([attributes.title, attributes.subtitle, relationships.author.data], ["Alpha", "First", null]);
  const tags = await source.query((q) => q.findRelatedRecords(made[0], "tags"));
  assert.deepEqual(tags.map((tag) => tag.attributes.name), ["go"]);
});

test("Orbit deletes", async () => {
  await source.update((t) => t.removeRecord(made[0]));
  assert.deepEqual((await source.query((q) => q.findRecords("articles"))).map(identity), made.slice(1));
});
