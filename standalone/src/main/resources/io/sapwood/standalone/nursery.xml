<nursery>
  <bed soil="damp">
    <tree id="alder">
      <name>Alder</name>
      <height unit="m">22</height>
      <note>Thrives on river banks. Siskins feed on its cones in winter.</note>
    </tree>
    <tree id="goat-willow">
      <name>Goat willow</name>
      <height unit="m">9</height>
      <note>Its catkins feed the first bees of spring.</note>
    </tree>
  </bed>
  <bed soil="dry">
    <tree id="rowan">
      <name>Rowan</name>
      <height unit="m">14</height>
      <note>White flowers in May, and no fear of wind.</note>
    </tree>
    <tree id="scots-pine">
      <name>Scots pine</name>
      <height unit="m">33</height>
      <note>Evergreen, with orange bark near the crown.</note>
    </tree>
    <tree id="holly">
      <name>Holly</name>
      <height unit="m">12</height>
      <note>Only the female tree bears berries, which last all winter.</note>
    </tree>
  </bed>
</nursery>
