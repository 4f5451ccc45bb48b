<order id="1003" status="open">
  <customer>Town park</customer>
  <line tree="holly" count="4"/>
</order>
