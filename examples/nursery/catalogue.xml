<catalogue>
  <bed soil="damp">
    <tree id="alder" stock="40">
      <name>Alder</name>
      <height>22</height>
      <price>18</price>
      <note>Thrives on a river bank. Siskins feed on its cones in winter.</note>
    </tree>
    <tree id="willow" stock="25">
      <name>Goat willow</name>
      <height>9</height>
      <price>12</price>
      <note>Its catkins feed the first bees of spring.</note>
    </tree>
    <tree id="oak" stock="8">
      <name>Oak</name>
      <height>35</height>
      <price>42</price>
      <note>Grows slowly in heavy clay. Jays bury its acorns.</note>
    </tree>
  </bed>
  <bed soil="dry">
    <tree id="rowan" stock="30">
      <name>Rowan</name>
      <height>14</height>
      <price>21</price>
      <note>White flowers in May, and red berries in autumn.</note>
    </tree>
    <tree id="pine" stock="60">
      <name>Scots pine</name>
      <height>33</height>
      <price>15</price>
      <note>Evergreen, with red bark near the crown.</note>
    </tree>
    <tree id="holly" stock="12">
      <name>Holly</name>
      <height>12</height>
      <price>27</price>
      <note>Evergreen. Its berries last all winter.</note>
    </tree>
  </bed>
</catalogue>
