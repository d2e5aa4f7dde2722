CREATE TABLE people (
    id    BIGINT PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    name  TEXT NOT NULL,
    email TEXT
);

-- What a person wrote outlives them. An article takes its comments with it.
CREATE TABLE articles (
    id         BIGINT PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    title      TEXT NOT NULL,
    subtitle   TEXT,
    body       TEXT NOT NULL,
    views      BIGINT NOT NULL DEFAULT 0,
    published  BOOLEAN NOT NULL DEFAULT FALSE,
    created_at TIMESTAMPTZ NOT NULL DEFAULT date_trunc('milliseconds', clock_timestamp()),
    author_id  BIGINT REFERENCES people ON DELETE SET NULL
);
CREATE INDEX articles_by_author ON articles (author_id);

CREATE TABLE comments (
    id         BIGINT PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    body       TEXT NOT NULL,
    article_id BIGINT NOT NULL REFERENCES articles ON DELETE CASCADE,
    author_id  BIGINT REFERENCES people ON DELETE SET NULL
);
CREATE INDEX comments_by_article ON comments (article_id);
CREATE INDEX comments_by_author ON comments (author_id);

CREATE TABLE tags (
    id   BIGINT PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    name TEXT NOT NULL UNIQUE
);

CREATE TABLE article_tags (
    article_id BIGINT NOT NULL REFERENCES articles ON DELETE CASCADE,
    tag_id     BIGINT NOT NULL REFERENCES tags ON DELETE CASCADE,
    PRIMARY KEY (article_id, tag_id)
);
CREATE INDEX article_tags_by_tag ON article_tags (tag_id);

-- Gets its one row at the first start, so that the samples are never added later. Writers lock it.
CREATE TABLE blog (id BIGINT PRIMARY KEY);
