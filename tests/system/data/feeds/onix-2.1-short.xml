<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE ONIXmessage SYSTEM "onix-international.dtd">
<ONIXmessage>
<header><m174>Feed Press</m174><m184>fre</m184></header>
<product>
  <a001>old-1</a001><a002>04</a002><b004>0-00-000001-9</b004>
  <b012>DG</b012><b211>029</b211>
  <series><b016>9000-0013</b016><b018>Cahiers du port</b018><b019>12</b019></series>
  <title><b202>01</b202><b030>L&rsquo;</b030><b031>&Eacute;cluse</b031><b029>1900&ndash;1950</b029></title>
  <workidentifier><b201>01</b201><b233>Works</b233><b244>77</b244></workidentifier>
  <contributor><b034>2</b034><b035>B06</b035><b037>Second, Translator</b037></contributor>
  <contributor><b034>1</b034><b035>A01</b035><b039>First</b039><b247>de</b247><b040>Author</b040></contributor>
  <b057>2</b057><b061>180</b061><b064>HIS013000</b064><b065>HBTM</b065>
  <subject><b067>12</b067><b069>HBTM</b069><b070>Maritime history</b070></subject>
  <othertext><d102>02</d102><d104>Short.</d104></othertext>
  <othertext><d102>01</d102><d104>&lt;p>Long &amp;amp; full.&lt;/p></d104></othertext>
  <productwebsite><b367>02</b367><f123>https://shop.example.org/1</f123></productwebsite>
  <contentitem><b284>1</b284><textitem><b290>03</b290><b286>3</b286><b287>9</b287></textitem><b028>Amont</b028></contentitem>
  <imprint><b079>Feed Imprint</b079></imprint><b394>07</b394><b003>195003</b003>
</product>
<product>
  <a001>old-2</a001><a002>03</a002><b005>9790000007055</b005><b012>BB</b012>
  <b028>L’Écluse</b028>
  <workidentifier><b201>01</b201><b233>Works</b233><b244>77</b244></workidentifier>
  <imprint><b079>Feed Imprint</b079></imprint>
  <relatedproduct><h208>27</h208><b005>9790000007062</b005></relatedproduct>
</product>
</ONIXmessage>
