// A client of the blog, typed only by what openapi-typescript generates from its description.

import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { components, paths } from "./build/blog.js";

type Schemas = components["schemas"];

const JSON_API: string = "application/vnd.api+json";
const ATOMIC: string = `${JSON_API}; ext="https://jsonapi.org/ext/atomic"`;

const baseUrl: string | undefined = process.env.BLOG_URL;
assert(baseUrl, "BLOG_URL must be the URL of a blog");
const blog = createClient<paths>({ baseUrl, headers: { "Content-Type": JSON_API } });

/** The body of an answer that must be a success. */
function ok<T>(answer: { data?: T; error?: unknown }): T {
  assert(answer.data, JSON.stringify(answer.error));
  return answer.data;
}

const author: Schemas["PersonResource"] = ok(
  await blog.POST("/people", { body: { data: { type: "people", attributes: { name: "Barbara" } } } }),
).data;

const draft: Schemas["ArticleCreate"] = {
  type: "articles",
  attributes: { title: "Types", body: "From one description.", views: 5000 },
  relationships: { author: { data: { type: "people", id: author.id } } },
};
const id: string = ok(await blog.POST("/articles", { body: { data: draft } })).data.id;

const changes: Schemas["ArticlePatch"] = { type: "articles", id, attributes: { subtitle: "Generated" } };
ok(await blog.PATCH("/articles/{id}", { params: { path: { id } }, body: { data: changes } }));

const page: Schemas["ArticleCollection"] = ok(
  await blog.GET("/articles", {
    params: {
      query: {
        include: ["author"],
        "fields[articles]": ["subtitle", "views", "author"],
        filter: { "author.name": "Barbara" },
        "filter[views]": { gte: 5000 },
        sort: ["-views", "title"],
        "page[size]": 2,
      },
    },
  }),
);
const total: number | undefined = page.meta?.totalCount;
const names: (string | undefined)[] | undefined = page.included?.map((resource): string | undefined =>
  resource.type === "people" ? resource.attributes?.name : resource.type,
);
assert.deepEqual(page.data[0].attributes, { subtitle: "Generated", views: 5000 });
assert.deepEqual([total, names], [1, ["Barbara"]]);

const operations: Schemas["AtomicOperation"][] = [
  { op: "add", data: { type: "tags", lid: "new", attributes: { name: "typescript" } } },
  { op: "add", ref: { type: "articles", id, relationship: "tags" }, data: [{ type: "tags", lid: "new" }] },
];
ok(await blog.POST("/operations", { body: { "atomic:operations": operations }, headers: { "Content-Type": ATOMIC } }));
const tags: Schemas["TagResource"][] = ok(await blog.GET("/articles/{id}/tags", { params: { path: { id } } })).data;
assert.deepEqual(tags[0].attributes, { name: "typescript" });

assert.equal((await blog.DELETE("/articles/{id}", { params: { path: { id } } })).response.status, 204);
const gone: Schemas["ErrorDocument"] | undefined = (await blog.GET("/articles/{id}", { params: { path: { id } } })).error;
assert.equal(gone?.errors[0].status, "404");

/** Never called. Each line must fail to compile, or the types say too little. */
export function mistakes(): void {
  // @ts-expect-error: a title is a string
  draft.attributes.title = 5;
  // @ts-expect-error: createdAt is read-only
  draft.attributes.createdAt = "2024-01-15T09:00:00Z";
  // @ts-expect-error: a new article needs a body
  draft.attributes = { title: "Types" };
  // @ts-expect-error: articles cannot be sorted by body
  void blog.GET("/articles", { params: { query: { sort: ["body"] } } });
  // @ts-expect-error: views is a number
  void blog.GET("/articles", { params: { query: { "filter[views]": { gt: "many" } } } });
}

console.log("the TypeScript client passed");
