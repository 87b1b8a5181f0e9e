<?xml version="1.0" encoding="UTF-8"?>
<!-- In the form in which PIPE saves a net. Nothing keeps the deck from filling up with cars. -->
<pnml>
  <net id="Ferry" type="P/T net">
    <token id="Car" red="0" green="0" blue="200"/>
    <token id="Van" red="200" green="0" blue="0"/>
    <place id="Quay">
      <graphics><position x="50" y="100"/></graphics>
      <initialMarking><value>Car,4,Van,1</value></initialMarking>
    </place>
    <place id="Deck">
      <graphics><position x="250" y="100"/></graphics>
      <initialMarking><value>Car,0</value></initialMarking>
      <capacity><value>3</value></capacity>
    </place>
    <place id="Island">
      <graphics><position x="450" y="100"/></graphics>
    </place>
    <transition id="BoardCar">
      <graphics><position x="150" y="50"/></graphics>
      <timed><value>true</value></timed>
    </transition>
    <transition id="BoardVan">
      <graphics><position x="150" y="150"/></graphics>
      <timed><value>true</value></timed>
    </transition>
    <transition id="Sail">
      <graphics><position x="350" y="100"/></graphics>
      <timed><value>true</value></timed>
    </transition>
    <arc id="Quay to BoardCar" source="Quay" target="BoardCar">
      <inscription><value>Car,1</value></inscription>
    </arc>
    <arc id="BoardCar to Deck" source="BoardCar" target="Deck">
      <inscription><value>Car,1</value></inscription>
    </arc>
    <arc id="Quay to BoardVan" source="Quay" target="BoardVan">
      <inscription><value>Van,1</value></inscription>
    </arc>
    <arc id="BoardVan to Deck" source="BoardVan" target="Deck">
      <inscription><value>Van,1</value></inscription>
    </arc>
    <arc id="Deck to Sail" source="Deck" target="Sail">
      <inscription><value>Car,2,Van,1</value></inscription>
    </arc>
    <arc id="Sail to Island" source="Sail" target="Island">
      <inscription><value>Car,2,Van,1</value></inscription>
    </arc>
  </net>
</pnml>
