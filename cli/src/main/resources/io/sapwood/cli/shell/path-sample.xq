(: The paths of elements and attributes that a sample of the collection has. Each step is a line feed and then
   {namespace}name, or @{namespace}name. Every branch is followed, but only through its first nodes, so that the cost
   does not grow with the data. :)

declare function local:step($node as node()) as xs:string {
  '{' || namespace-uri($node) || '}' || local-name($node)
};

declare function local:paths($nodes as node()*, $path as xs:string, $depth as xs:integer) as xs:string* {
  distinct-values($nodes ! @* ! ($path || '&#10;@' || local:step(.))),
  for $child in $nodes[$depth < 16] ! subsequence(*, 1, 300)
  group by $below := $path || '&#10;' || local:step($child)
  return ($below, local:paths(subsequence($child, 1, 60), $below, $depth + 1))
};

local:paths(subsequence(collection(), 1, 200), '', 0)
