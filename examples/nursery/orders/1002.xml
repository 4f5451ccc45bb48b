<order id="1002" status="open">
  <customer>Mill farm</customer>
  <line tree="alder" count="20"/>
  <line tree="willow" count="10"/>
</order>
