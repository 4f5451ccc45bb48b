/** @fileoverview The words of the languages that the editor completes. */

/** The functions in common use, each with its usual parameters. */
export const FUNCTIONS = `
  abs($n) adjust-dateTime-to-timezone($dateTime,$zone) analyze-string($text,$pattern) apply($function,$array)
  avg($values) base-uri($node) boolean($items) ceiling($n) codepoints-to-string($codes) collection($folder)
  compare($a,$b) concat($a,$b) contains($text,$part) contains-token($text,$token) count($items) current-date()
  current-dateTime() current-time() data($items) day-from-date($date) deep-equal($a,$b) distinct-values($values)
  doc($name) doc-available($name) document-uri($document) empty($items) encode-for-uri($text)
  ends-with($text,$end) error($code,$message) exactly-one($items) exists($items) false() filter($items,$test)
  floor($n) fold-left($items,$zero,$function) fold-right($items,$zero,$function) for-each($items,$function)
  for-each-pair($a,$b,$function) format-date($date,$picture) format-dateTime($dateTime,$picture)
  format-integer($n,$picture) format-number($n,$picture) has-children($node) head($items)
  hours-from-dateTime($dateTime) id($ids,$node) idref($ids,$node) index-of($values,$value) innermost($nodes)
  insert-before($items,$position,$new) json-doc($resource) json-to-xml($json) lang($language,$node) last()
  local-name($node) lower-case($text) matches($text,$pattern) max($values) min($values) month-from-date($date)
  name($node) namespace-uri($node) node-name($node) normalize-space($text) normalize-unicode($text) not($items)
  number($value) outermost($nodes) parse-json($json) parse-xml($xml) path($node) position() put($node,$name)
  QName($uri,$name) remove($items,$position) replace($text,$pattern,$replacement) resolve-uri($uri,$base)
  reverse($items) root($node) round($n) round-half-to-even($n,$digits) serialize($items) sort($items)
  starts-with($text,$start) string($item) string-join($values,$separator) string-length($text)
  string-to-codepoints($text) subsequence($items,$start,$length) substring($text,$start,$length)
  substring-after($text,$part) substring-before($text,$part) sum($values) tail($items) tokenize($text,$pattern)
  transform($options) translate($text,$from,$to) true() unparsed-text($resource) upper-case($text)
  uri-collection($folder) xml-to-json($node) year-from-date($date)
  array:append($array,$member) array:filter($array,$test) array:flatten($items) array:for-each($array,$function)
  array:get($array,$position) array:join($arrays) array:size($array) array:sort($array) map:contains($map,$key)
  map:entry($key,$value) map:for-each($map,$function) map:get($map,$key) map:keys($map) map:merge($maps)
  map:put($map,$key,$value) map:remove($map,$keys) map:size($map) math:exp($n) math:log($n) math:log10($n)
  math:pi() math:pow($base,$exponent) math:sqrt($n) xs:date($value) xs:dateTime($value) xs:decimal($value)
  xs:double($value) xs:integer($value)
  sapwood:contains($nodes,$words) sapwood:delete($name) sapwood:kwic($node,$words) sapwood:mark($node,$words)
  sapwood:output($items) sapwood:score($node,$words) sapwood:search($words) sapwood:validate($node,$schema)
`
  .trim()
  .split(/\s+/);

export const XQUERY_KEYWORDS = `
  ancestor::, ascending, castable as, declare function, declare namespace, declare variable, delete node, descendant::,
  descending, every, except, following-sibling::, group by, import module namespace, insert node, instance of,
  intersect, order by, parent::, preceding-sibling::, rename node, replace node, replace value of node, return,
  satisfies, typeswitch, where
`
  .trim()
  .split(/,\s+/);

/** The columns of the mirror's tables. */
export const SQL_TABLES = {
  documents: "id collection name version nodes",
  paths: "id collection parent kind uri name depth xpath",
  nodes: "document id parent path prefix content number bucket_start bucket_end",
  attributes: "document id parent path prefix content number bucket_start",
  words: "document node place word element form",
  dewey: "document id dewey",
};
