<?xml version="1.0" encoding="UTF-8"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>most-idle</id>
    <formula><place-bound><place>Idle</place></place-bound></formula>
  </property>
  <property>
    <id>most-broken</id>
    <formula><place-bound><place>Broken</place></place-bound></formula>
  </property>
</property-set>
