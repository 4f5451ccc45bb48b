(: Questions about KANJIDIC2. :)

(: query one character :)
//character[literal = '水']//meaning[not(@m_lang)]/string()

(: query by code point :)
//cp_value[@cp_type = 'ucs'][. = '68ee']/../../literal/string()

(: query by meaning :)
//character[reading_meaning/rmgroup/meaning = 'river']/literal/string()

(: query word in a meaning :)
count(//character[.//meaning[not(@m_lang)][contains(lower-case(.), 'tree')]])

(: query start of a reading :)
//character[.//reading[@r_type = 'ja_kun'][starts-with(., 'みず')]]/literal/string()

(: query pattern in a reading :)
count(//reading[@r_type = 'pinyin'][matches(., '^[zcs]h.*ng[1-4]$')])

(: query range of strokes :)
count(//character[misc/stroke_count[1] >= 20 and misc/stroke_count[1] <= 24])

(: query common but not taught :)
string-join(//character[misc/freq < 1500][not(misc/grade) or misc/grade > 8]/literal)

(: query many readings :)
for $kanji in //character
let $readings := count($kanji//reading[@r_type = ('ja_on', 'ja_kun')])
where $readings > 12
return $kanji/literal || ' ' || $readings

(: query only short meanings :)
count(//rmgroup[meaning][every $meaning in meaning satisfies string-length($meaning) <= 6])

(: query strokes in all :)
let $strokes := //misc/stroke_count[1] ! xs:integer(.)
return (min($strokes), max($strokes), sum($strokes))

(: query distinct readings :)
count(distinct-values(//reading[@r_type = 'ja_on']))

(: query strokes by grade :)
for $kanji in //character[misc/grade]
group by $grade := xs:integer($kanji/misc/grade)
order by $grade
return $grade || ' ' || round(avg($kanji/misc/stroke_count[1]), 2)

(: query meanings by language :)
for $meaning in //meaning
group by $language := string(($meaning/@m_lang, 'en')[1])
order by $language
return $language || ' ' || count($meaning)

(: query grades against levels :)
for $misc in //misc[jlpt]
group by $level := xs:integer($misc/jlpt), $grade := xs:integer($misc/grade)
order by $level, $grade empty greatest
return $level || ' ' || $grade || ' ' || count($misc)

(: query commonest words :)
(for $word in //meaning[not(@m_lang)] ! tokenize(lower-case(.))
 group by $spelling := $word
 order by count($word) descending, $spelling
 return $spelling || ' ' || count($word))[position() <= 15]

(: query most frequent :)
subsequence(
  for $kanji in //character[misc/freq]
  order by xs:integer($kanji/misc/freq), $kanji/literal
  return string($kanji/literal), 1, 100)

(: query dictionary order :)
string-join(
  for $kanji in //character
  stable order by number($kanji/radical/rad_value[@rad_type = 'classical']), number($kanji/misc/stroke_count[1])
  return $kanji/literal)

(: query homophones :)
let $sounds := //character[literal = '校']//reading[@r_type = 'ja_on']
return count(//character[.//reading[@r_type = 'ja_on'] = $sounds])

(: query variants :)
for $kanji in //character[misc/grade = '1']
for $variant in $kanji/misc/variant[@var_type = 'jis208']
for $other in //character[codepoint/cp_value[@cp_type = 'jis208'] = $variant]
return $kanji/literal || $other/literal

(: query radicals not taught :)
let $taught := //character[misc/grade <= 6]/radical/rad_value
return sort(distinct-values(//rad_value[not(. = $taught)] ! xs:integer(.)))

(: query spelling out a text :)
let $entries := map:merge(//character ! map:entry(string(literal), .))
for $code in string-to-codepoints('春夏秋冬東西南北')
return string(($entries(codepoints-to-string($code))//meaning)[1])

(: query optional fields :)
for $field in //misc/*
group by $name := name($field)
order by $name
return $name || ' ' || count($field)

(: query last of each kind :)
count(//reading[not(@r_type = following-sibling::reading[1]/@r_type)])

(: query flash cards :)
for $kanji in //character[misc/jlpt = '2']
return
  <card kanji="{$kanji/literal}" strokes="{$kanji/misc/stroke_count[1]}">
    {$kanji//reading[@r_type = 'ja_on']}
    <back>{string-join($kanji//meaning[not(@m_lang)], '; ')}</back>
  </card>
