<variety id="ashmeads-kernel" use="dessert">
  <name>Ashmead's Kernel</name>
  <origin year="1700">England</origin>
  <season pick="10" keeps-until="14"/>
  <notes>A drab, russeted apple with a sharp taste of pear drops. It crops unevenly, and keeps through the winter.</notes>
</variety>
