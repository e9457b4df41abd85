-- Whose risk a study prices. It is blank for a study of any other kind.
alter table $prefix$studies add column seller text not null default '';
