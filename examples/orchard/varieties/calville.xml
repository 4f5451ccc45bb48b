<variety id="calville" use="cooking">
  <name>Calville Blanc d'Hiver</name>
  <origin year="1598">France</origin>
  <season pick="10" keeps-until="15"/>
  <notes>Ribbed and pale yellow, with a fine sharp taste. It wants a warm wall, and is the apple for a tarte aux pommes.</notes>
</variety>
