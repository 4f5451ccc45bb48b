<variety id="dabinett" use="cider">
  <name>Dabinett</name>
  <origin year="1900">England</origin>
  <season pick="11" keeps-until="12"/>
  <notes>A small bittersweet apple with soft tannin. It flowers late, and so escapes most frosts.</notes>
</variety>
