create table $prefix$commits (
  market text not null,
  number integer not null,
  id integer not null,
  seq integer not null,
  committed_at integer not null,
  rules_version integer not null,
  release text not null,
  recovery integer not null,
  primary key (market, number)
) strict;

create table $prefix$rewinds (
  market text not null,
  recovery integer not null,
  evidence text not null,
  primary key (market, recovery)
) strict;

create table $prefix$turns (
  id text not null primary key,
  market text not null,
  is_close integer not null,
  ends_at integer not null
) strict;

create table $prefix$pieces (
  digest text not null,
  place integer not null,
  received_at integer not null,
  body blob not null,
  primary key (digest, place)
) strict;

alter table $prefix$outbox add column attempts integer not null default 0;
alter table $prefix$outbox add column retry_at integer not null default 0;

-- Release 0.1.0 looks at no version, and locks a market by setting its head to itself. No later release does that.
create trigger $prefix$refuse_first_release before update on $prefix$head
when new.seq = old.seq and exists (select 1 from $prefix$commits where market = old.market)
begin
  select raise(abort, 'The store is newer than release 0.1.0, which may no longer write to it.');
end;
