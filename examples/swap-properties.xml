<?xml version="1.0" encoding="UTF-8"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>all-lent</id>
    <formula><exists-path><finally><integer-le><integer-constant>10</integer-constant><tokens-count><place>Lent</place></tokens-count></integer-le></finally></exists-path></formula>
  </property>
  <property>
    <id>always-lends</id>
    <formula><all-paths><globally><is-fireable><transition>lend</transition></is-fireable></globally></all-paths></formula>
  </property>
</property-set>
