-- These three tables are worked out from the journal. A service fills them when it finds them behind it.

-- The journal's facts and results, listed under each book that holds them: a starting year, or 0 for the common book.
create table $prefix$catalogue (
  market text not null,
  book bigint not null,
  seq bigint not null,
  -- The entry that took this one's place. Null while it stands.
  until bigint,
  kind text not null,
  key text not null,
  version bigint not null,
  primary key (market, book, seq)
);

-- Neither starts with the market, so that a plan made without statistics cannot take one for the primary key.
create index catalogue_key on $prefix$catalogue (kind, key, market);
create index catalogue_until on $prefix$catalogue (until, market, book) where until is not null;

-- How far the catalogue goes, and the JournalSummary at that entry.
create table $prefix$summaries (
  market text not null primary key,
  seq bigint not null,
  body bytea not null
);

-- Answers about years that are not in use, each with the version of the books that gave it.
create table $prefix$memos (
  market text not null,
  name text not null,
  version text not null,
  body bytea not null,
  primary key (market, name)
);
