<variety id="boskoop" use="cooking">
  <name>Belle de Boskoop</name>
  <origin year="1856">Netherlands</origin>
  <season pick="10" keeps-until="16"/>
  <notes>A rough russet skin over firm, sharp flesh that holds its shape in a tart. It sweetens in the store.</notes>
</variety>
