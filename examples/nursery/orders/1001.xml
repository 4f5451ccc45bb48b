<order id="1001" status="sent">
  <customer>Village school</customer>
  <line tree="oak" count="2"/>
  <line tree="rowan" count="6"/>
</order>
