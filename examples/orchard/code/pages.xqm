(: The orchard's pages. Each endpoint gathers some XML, and page.xsl makes HTML of it. :)
module namespace pages = "urn:orchard:pages";

import module namespace varieties = "urn:orchard:varieties" at "varieties.xqm";

declare
  %rest:GET %rest:path("/") %output:method("html")
  %rest:query-param("use", "{$use}")
function pages:browse($use as xs:string?) {
  pages:render(<list title="{($use, 'All')[1]} varieties">{varieties:list($use)}</list>)
};

declare
  %rest:GET %rest:path("/search") %output:method("html")
  %rest:query-param("q", "{$words}", "")
function pages:search($words as xs:string) {
  let $found := try { varieties:search($words) } catch * { () }
  return pages:render(<list title="Found for {$words}" words="{$words}">{$found}</list>)
};

declare
  %rest:GET %rest:path("/varieties/{$id}") %rest:produces("text/html")
function pages:show($id as xs:string) {
  let $variety := varieties:get($id)
  return if ($variety) then pages:render(<editor>{$variety}</editor>) else pages:missing()
};

declare
  %rest:GET %rest:path("/varieties/{$id}") %rest:produces("application/xml")
function pages:source($id as xs:string) {
  head((varieties:get($id), pages:status(404, ())))
};

(: Changes a copy, and stores that only if it is valid. :)
declare
  %updating %rest:POST %rest:path("/varieties/{$id}") %output:method("html")
  %rest:form-param("notes", "{$notes}") %rest:form-param("keeps-until", "{$keeps}")
function pages:edit($id as xs:string, $notes as xs:string, $keeps as xs:string) {
  let $stored := varieties:get($id)
  let $edited := $stored transform with {pages:change(., $notes, $keeps)}
  let $faults := $edited ! varieties:faults(.)
  return
    if (empty($stored)) then
      sapwood:output(pages:missing())
    else if ($faults) then
      sapwood:output((pages:status(422, ()), pages:render(<editor>{$edited, $faults}</editor>)))
    else (
      pages:change($stored, $notes, $keeps),
      sapwood:output(pages:status(303, rest:uri()))
    )
};

declare %private %updating function pages:change($variety as element(variety), $notes as xs:string, $keeps as xs:string) {
  replace value of node $variety/notes with $notes,
  replace value of node $variety/season/@keeps-until with $keeps
};

declare %private function pages:render($content as element()) as document-node() {
  transform(map {
    "stylesheet-location": "page.xsl",
    "source-node": $content,
    "stylesheet-params": map {xs:QName("base"): rest:base-uri()}
  })?output
};

declare %private function pages:missing() {
  pages:status(404, ()), pages:render(<list title="There is no such variety"/>)
};

declare %private function pages:status($status as xs:integer, $location as xs:anyURI?) as element() {
  <rest:response>
    <http:response status="{$status}">{$location ! <http:header name="Location" value="{.}"/>}</http:response>
  </rest:response>
};
