create table $prefix$failures (
  id text not null primary key,
  queue text not null,
  failed_at text not null,
  markets text not null,
  hold integer not null,
  summary blob not null,
  whole blob not null
) strict;

create index $prefix$failures_in_order on $prefix$failures (failed_at, id);
