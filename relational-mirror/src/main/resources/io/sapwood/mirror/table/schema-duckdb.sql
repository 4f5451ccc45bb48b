-- The tables of schema.sql without keys, which would slow DuckDB's appender and speed no scan. One process writes them.

create table if not exists sapwood.about (id integer not null, format integer not null, log_id varchar not null)

create table if not exists sapwood.collections (
  id bigint not null, name varchar not null, writer varchar not null, transactions bigint not null,
  applied varchar not null, begun varchar not null)

create sequence if not exists sapwood.ids

create table if not exists sapwood.documents (
  id bigint default nextval('sapwood.ids'), collection bigint not null, name varchar not null,
  generation bigint not null, version bigint not null, nodes bigint not null)

create sequence if not exists sapwood.path_ids

create table if not exists sapwood.paths (
  id integer default nextval('sapwood.path_ids'), collection bigint not null, parent integer,
  kind varchar not null, uri varchar not null, name varchar not null, depth integer not null, xpath varchar)

create table if not exists sapwood.nodes (
  document bigint, id bigint, parent bigint, path integer, prefix varchar, bucket_start blob,
  content varchar, number double, bucket_end blob)

create table if not exists sapwood.attributes (
  document bigint, id bigint, parent bigint, path integer, prefix varchar, bucket_start blob,
  content varchar, number double)

-- A row has a run of words, as WordRun packs them. A row for each word would take longer to write than all the rest.
create table if not exists sapwood.word_runs (
  document bigint, node bigint, place integer, element bigint, words varchar, forms varchar, detached varchar)

create or replace view sapwood.words as
select document, node, cast(place + ordinal - 1 as integer) as place, word, element,
  coalesce(mark = '1', false) as detached, nullif(form, '') as form
from (
  select document, node, place, element, unnest(words) as word, generate_subscripts(words, 1) as ordinal,
    unnest(string_split(forms, chr(1))) as form, unnest(string_split(detached, '')) as mark
  from (select * replace (string_split(words, chr(1)) as words) from sapwood.word_runs))

create or replace view sapwood.dewey as
with recursive placed as (
  select document, id, parent, row_number() over (partition by document, parent order by bucket_start) as place
  from sapwood.nodes where path in (select id from sapwood.paths where kind = 'element')),
down (document, id, dewey) as (
  select document, id, cast(place as varchar) from placed where parent = 0
  union all
  select placed.document, placed.id, down.dewey || '.' || placed.place
  from down join placed on placed.document = down.document and placed.parent = down.id)
select * from down
