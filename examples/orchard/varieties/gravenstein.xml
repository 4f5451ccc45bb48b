<variety id="gravenstein" use="dessert">
  <name>Gravenstein</name>
  <origin year="1669">Denmark</origin>
  <season pick="8" keeps-until="10"/>
  <notes>An early apple, striped and strongly scented. It bruises easily, and is best eaten near the tree.</notes>
</variety>
