create or replace view sapwood.dewey as
with recursive down (document, id, dewey) as (
  select id, cast(0 as bigint), cast('' as varchar) from sapwood.documents
  union all
  select n.document, n.id, ltrim(down.dewey || '.', '.')
    || row_number() over (partition by n.document, n.parent order by n.bucket_start)
  from down
  left join sapwood.nodes n on n.document = down.document and n.parent = down.id
  left join sapwood.paths p on p.id = n.path
  where p.kind = 'element')
select document, id, dewey from down where id <> 0
