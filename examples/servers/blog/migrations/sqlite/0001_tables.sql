-- AUTOINCREMENT, so that the id of a deleted row is never given again.
CREATE TABLE people (
    id    INTEGER PRIMARY KEY AUTOINCREMENT,
    name  TEXT NOT NULL,
    email TEXT
);

-- What a person wrote outlives them. An article takes its comments with it.
CREATE TABLE articles (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    title      TEXT NOT NULL,
    subtitle   TEXT,
    body       TEXT NOT NULL,
    views      INTEGER NOT NULL DEFAULT 0,
    published  BOOLEAN NOT NULL DEFAULT FALSE,
    created_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ')),
    author_id  INTEGER REFERENCES people ON DELETE SET NULL
);
CREATE INDEX articles_by_author ON articles (author_id);

CREATE TABLE comments (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    body       TEXT NOT NULL,
    article_id INTEGER NOT NULL REFERENCES articles ON DELETE CASCADE,
    author_id  INTEGER REFERENCES people ON DELETE SET NULL
);
CREATE INDEX comments_by_article ON comments (article_id);
CREATE INDEX comments_by_author ON comments (author_id);

CREATE TABLE tags (
    id   INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE
);

CREATE TABLE article_tags (
    article_id INTEGER NOT NULL REFERENCES articles ON DELETE CASCADE,
    tag_id     INTEGER NOT NULL REFERENCES tags ON DELETE CASCADE,
    PRIMARY KEY (article_id, tag_id)
);
CREATE INDEX article_tags_by_tag ON article_tags (tag_id);

-- Gets its one row at the first start, so that the samples are never added later.
CREATE TABLE blog (id INTEGER PRIMARY KEY);
