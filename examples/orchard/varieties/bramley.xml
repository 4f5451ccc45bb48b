<variety id="bramley" use="cooking">
  <name>Bramley's Seedling</name>
  <origin year="1809">England</origin>
  <season pick="10" keeps-until="15"/>
  <notes>Large, green and sour. It cooks to a light fluff. The tree is vigorous, and needs two others for pollen.</notes>
</variety>
