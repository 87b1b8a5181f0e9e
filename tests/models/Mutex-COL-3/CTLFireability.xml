<?xml version="1.0" encoding="UTF-8"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>enters-again</id>
    <formula><all-paths><globally><exists-path><finally><is-fireable><transition>enter</transition></is-fireable></finally></exists-path></globally></all-paths></formula>
  </property>
  <property>
    <id>repairs</id>
    <formula><exists-path><finally><is-fireable><transition>repair</transition></is-fireable></finally></exists-path></formula>
  </property>
</property-set>
