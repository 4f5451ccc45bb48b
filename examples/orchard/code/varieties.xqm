(: What the orchard knows, apart from how it is shown. :)
module namespace varieties = "urn:orchard:varieties";

declare function varieties:get($id as xs:string) as element(variety)? {
  /variety[@id = $id]
};

declare function varieties:list($use as xs:string?) as element(variety)* {
  for $variety in /variety[empty($use) or @use = $use]
  order by $variety/name
  return $variety
};

(: Copies with their matches marked, the best first. A word may be one letter off. :)
declare function varieties:search($words as xs:string) as element(variety)* {
  let $options := map {"fuzzy": 1}
  for $variety in /variety[sapwood:contains(., $words, $options)]
  order by sapwood:score($variety, $words, $options) descending
  return sapwood:mark($variety, $words, $options)
};

declare function varieties:faults($variety as element(variety)) as element(error)* {
  ("../schemas/variety.rnc", "../schemas/variety.sch") ! sapwood:validate($variety, .)
};
