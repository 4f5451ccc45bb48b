<guide>
  <chapter>
    <title>Planting</title>
    <p>Plant a bare-rooted tree in winter, while it rests.</p>
    <p>Dig the hole twice as wide as the roots, and no deeper.</p>
  </chapter>
  <chapter>
    <title>Watering</title>
    <p>Water a young tree once a week in its first two summers.</p>
    <p>A mulch of bark keeps the roots damp.</p>
  </chapter>
  <chapter>
    <title>Birds</title>
    <p>Thrushes come for berries when winter hardens the ground.</p>
    <p>Cut no hedge in spring, when birds are nesting.</p>
  </chapter>
</guide>
