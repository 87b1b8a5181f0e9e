<?xml version="1.0" encoding="UTF-8"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>exclusive</id>
    <formula><all-paths><globally><integer-le><tokens-count><place>Busy</place></tokens-count><integer-constant>1</integer-constant></integer-le></globally></all-paths></formula>
  </property>
  <property>
    <id>breaks</id>
    <formula><exists-path><finally><integer-le><integer-constant>1</integer-constant><tokens-count><place>Broken</place></tokens-count></integer-le></finally></exists-path></formula>
  </property>
</property-set>
