<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <pattern>
    <rule context="season">
      <report test="number(@keeps-until) lt number(@pick)">An apple cannot go off before it is picked.</report>
    </rule>
  </pattern>
</schema>
