-- The error queue of the whole deployment. `summary` is a FailedMessage of contracts/, and `whole` a KeptFailure.
create table $prefix$failures (
  id text not null primary key,
  queue text not null,
  failed_at text not null,
  -- The markets named, each between spaces. Blank where they cannot be told.
  markets text not null,
  -- 0: nothing to a close. 1: a close warns of it. 2: it stops a close.
  hold integer not null,
  summary bytea not null,
  whole bytea not null
);

create index failures_in_order on $prefix$failures (failed_at, id);
