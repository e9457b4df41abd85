create table $prefix$catalogue (
  market text not null,
  book integer not null,
  seq integer not null,
  until integer,
  kind text not null,
  key text not null,
  version integer not null,
  primary key (market, book, seq)
) strict, without rowid;

create index $prefix$catalogue_key on $prefix$catalogue (kind, key, market);
create index $prefix$catalogue_until on $prefix$catalogue (market, book, until) where until is not null;

create table $prefix$summaries (
  market text not null primary key,
  seq integer not null,
  body blob not null
) strict;

create table $prefix$memos (
  market text not null,
  name text not null,
  version text not null,
  body blob not null,
  primary key (market, name)
) strict;
