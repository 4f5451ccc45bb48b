-- The lateral join lets a condition on the document spare the others.
create or replace view sapwood.dewey as
select d.id as document, numbered.id, numbered.dewey
from sapwood.documents d, lateral (
  with recursive down (id, dewey) as (
    select cast(0 as bigint), cast('' as text)
    union all
    select child.id, ltrim(down.dewey || '.', '.') || child.place
    from down, lateral (
      select n.id, row_number() over (order by n.bucket_start) as place
      from sapwood.nodes n join sapwood.paths p on p.id = n.path
      where n.document = d.id and n.parent = down.id and p.kind = 'element') child)
  select * from down where id <> 0) numbered
