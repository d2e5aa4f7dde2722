-- A foreign key and then the id, so that a page of one parent's rows is the start of a range.
CREATE INDEX articles_by_author_and_id ON articles (author_id, id);
CREATE INDEX comments_by_article_and_id ON comments (article_id, id);
CREATE INDEX comments_by_author_and_id ON comments (author_id, id);
CREATE INDEX article_tags_by_tag_and_article ON article_tags (tag_id, article_id);
DROP INDEX articles_by_author, comments_by_article, comments_by_author, article_tags_by_tag;

-- Ties are broken by ascending id, whichever way the first key goes.
CREATE INDEX articles_by_oldest ON articles (created_at, id);
CREATE INDEX articles_by_newest ON articles (created_at DESC, id);

-- Titles have no index: one would refuse a value of more than about 2,700 bytes, and the blog takes any.
