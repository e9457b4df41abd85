-- A running replica locks the head and then the outbox. The same order here avoids a deadlock with it.
lock table $prefix$head in share row exclusive mode;

-- One row for each commit. Its id is random, so a commit that a rewind lost is never taken for the next of its number.
create table $prefix$commits (
  market text not null,
  number bigint not null,
  id bigint not null,
  -- The journal's last entry after this commit.
  seq bigint not null,
  committed_at bigint not null,
  rules_version bigint not null,
  release text not null,
  recovery bigint not null,
  -- Equal to the row's own xmin, until the row is copied by a restore from a dump. Null is not checked.
  written_by xid default xid(pg_current_xact_id()),
  primary key (market, number)
);

-- What showed that the journal was rewound. A row counts until the market's next recovery.
create table $prefix$rewinds (
  market text not null,
  recovery bigint not null,
  evidence text not null,
  primary key (market, recovery)
);

-- Calls that are storing facts, and closes. Each waits for the other kind.
create table $prefix$turns (
  id text not null primary key,
  market text not null,
  is_close integer not null,
  ends_at bigint not null
);

-- A parcel that is too large for the broker comes in pieces, which wait here for the rest.
create table $prefix$pieces (
  digest text not null,
  place integer not null,
  received_at bigint not null,
  body bytea not null,
  primary key (digest, place)
);

alter table $prefix$outbox add column attempts integer not null default 0;
alter table $prefix$outbox add column retry_at bigint not null default 0;

-- Release 0.1.0 looks at no version, and locks a market by setting its head to itself. No later release does that.
-- It takes this error code for an outage, so it leaves its work to another replica and blames no message.
create function $prefix$refuse_first_release() returns trigger language plpgsql as '
begin
  if exists (select from $prefix$commits where market = old.market) then
    raise exception ''The store is newer than release 0.1.0, which may no longer write to it.'' using errcode = ''57P03'';
  end if;
  return new;
end';

create trigger refuse_first_release before update on $prefix$head
for each row when (new.seq = old.seq) execute function $prefix$refuse_first_release();
