// The server under test. Some clients have a public address as their default, so there is no going on without ours.
import assert from "node:assert/strict";

export const url = process.env.BLOG_URL ?? "";
assert.match(url, /^http:\/\/127\.0\.0\.1:\d+$/, "BLOG_URL must be the blog on loopback; use tests/clients/run");

// By views, from the most: Delta, Beta, Gamma (a draft), Epsilon, Alpha.
export const articles = [
  { title: "Alpha", body: "a", views: 10, published: true },
  { title: "Beta", body: "b", views: 40, published: true },
  { title: "Gamma", body: "c", views: 30, published: false },
  { title: "Delta", body: "d", views: 50, published: true },
  { title: "Epsilon, é", body: "e", views: 20, published: true },
];
