INSERT INTO people (name, email) VALUES ('Ada', 'ada@example.com'), ('Grace', 'grace@example.com'), ('Edsger', NULL);

INSERT INTO articles (title, subtitle, body, views, published, created_at, author_id) VALUES
    ('Hello', NULL, 'A first article.', 120, TRUE, '2024-01-15T09:00:00Z', 1),
    ('Compound documents', 'One request, not ten', 'Ask for related resources with include.', 45, TRUE, '2024-02-03T14:30:00Z', 1),
    ('Sparse fieldsets', 'Only what you need', 'Name the fields of each type.', 45, TRUE, '2024-03-21T08:15:00Z', 2),
    ('Cursors', NULL, 'Pages that hold still while rows come and go.', 0, FALSE, '2024-04-02T17:45:00Z', NULL);

INSERT INTO comments (body, article_id, author_id) VALUES
    ('Welcome!', 1, 2), ('More, please.', 1, 3), ('That saved me a loop.', 2, NULL);

INSERT INTO tags (name) VALUES ('news'), ('json-api'), ('performance');

INSERT INTO article_tags (article_id, tag_id) VALUES (1, 1), (2, 2), (2, 3), (3, 2), (3, 3);
