(: Questions about MAME's software lists. None depends on the default attributes of their DTD. :)

(: query one title :)
/softwarelist[@name = 'nes']/software[@name = 'smb']/description/string()

(: query file by checksum :)
//rom[@crc = 'ba58ed29']/ancestor::software/concat(../@name, '/', @name)

(: query titles of a year :)
count(//software[year = '1987'])

(: query word in the title :)
//software[contains(lower-case(description), 'zelda')]/description/string()

(: query pattern in the title :)
count(//description[matches(., '\((Europe|Euro), Rev\.? [A-C1-3]\)', 'i')])

(: query uncertain years :)
count(//software[not(year castable as xs:integer)])

(: query publisher in a decade :)
count(//software[starts-with(publisher, 'Konami') and number(year) >= 1990 and number(year) < 2000])

(: query not working or badly dumped :)
count(//software[@supported = 'no' or part/dataarea/rom/@status = 'baddump'])

(: query many disks :)
for $title in //software
where count($title/part) > 20
return $title/@name || ' ' || count($title/part)

(: query every file checked :)
count(//dataarea[rom][every $file in rom satisfies $file/@sha1])

(: query bytes in a list :)
sum(/softwarelist[@name = 'snes']//rom/@size[. castable as xs:integer] ! xs:integer(.))

(: query distinct publishers :)
count(distinct-values(//software/publisher))

(: query kinds of notes :)
string-join(sort(distinct-values(//info/@name)), ', ')

(: query titles by year :)
for $title in //software
group by $year := string($title/year)
order by $year
return $year || ' ' || count($title)

(: query busiest publishers :)
(for $title in //software
 group by $publisher := string($title/publisher)
 order by count($title) descending, $publisher
 return $publisher || ' ' || count($title))[position() <= 20]

(: query media by list :)
for $part in //part
group by $list := string($part/../../@name), $medium := string($part/@interface)
where count($part) >= 1000
order by $list, $medium
return string-join(($list, $medium, count($part)), ' ')

(: query longest titles :)
subsequence(
  for $text in //software/description
  order by string-length($text) descending, string($text)
  return string($text), 1, 10)

(: query third page of a list :)
subsequence(
  for $title in /softwarelist[@name = 'megadriv']/software
  order by lower-case($title/description), $title/@name
  return $title/description, 101, 50)

(: query clones with their parents :)
let $titles := /softwarelist[@name = 'gameboy']/software
for $clone in $titles[@cloneof]
for $parent in $titles[@name = $clone/@cloneof]
where $clone/publisher != $parent/publisher
return $clone/@name || ' ' || $parent/publisher

(: query publishers on one console only :)
let $others := distinct-values(/softwarelist[@name = 'snes']/software/publisher)
return count(/softwarelist[@name = 'megadriv']/software[not(publisher = $others)])

(: query files in two lists :)
let $known := map:merge(/softwarelist[@name = 'msx1_cart']//rom/@sha1 ! map:entry(string(), true()))
return count(//rom[@sha1][map:contains($known, string(@sha1))])

(: query files and disks :)
count(//software[year = '1995']/part/(dataarea/rom | diskarea/disk))

(: query same publisher as the next :)
count(/softwarelist[@name = 'c64_cass']/software[publisher = following-sibling::software[1]/publisher])

(: query catalogue page :)
<table>{
  for $title in //software[publisher = 'Hudson Soft']
  return
    <tr id="{$title/../@name}-{$title/@name}">
      <td>{$title/description/text()}</td>
      <td>{string($title/year)}</td>
      <td>{count($title//rom)}</td>
    </tr>
}</table>

(: query a declared function :)
declare function local:serial($title as element()) as xs:string {
  string(($title/info[@name = 'serial']/@value)[1])
};
count(//software[starts-with(local:serial(.), 'SLUS')])
