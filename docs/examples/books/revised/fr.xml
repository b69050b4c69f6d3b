<?xml version="1.0" encoding="UTF-8"?>
<standaloneMonograph>
  <isTranslationOf>9790000001015</isTranslationOf>
  <language>fr</language>
  <title>Vivre avec la montée des eaux</title>
  <subtitle>L'adaptation des villes côtières</subtitle>
  <abstract>Compare la façon dont douze villes portuaires préparent et financent leur protection contre les inondations.</abstract>
  <doi>10.5555/seas-fr</doi>
  <publisher>organization:coastal-institute</publisher>
  <publicationDate>2025-04-22</publicationDate>
  <format type="pdf">
    <isbn13>9790000001114</isbn13>
    <filename>seas-fr.pdf</filename>
  </format>
  <chapter>
    <title>Avant-propos</title>
    <doi>10.5555/seas-1-fr</doi>
    <filename>seas-1-fr.pdf</filename>
    <startPage>3</startPage>
    <endPage>4</endPage>
  </chapter>
  <section>
    <title>Les risques</title>
    <chapter>
      <title>Le niveau des mers d'ici à 2100</title>
      <doi>10.5555/seas-2-fr</doi>
      <filename>seas-2-fr.pdf</filename>
      <startPage>9</startPage>
      <endPage>34</endPage>
    </chapter>
    <chapter>
      <title>Qui est exposé</title>
      <doi>10.5555/seas-3-fr</doi>
      <filename>seas-3-fr.pdf</filename>
      <startPage>35</startPage>
      <endPage>60</endPage>
    </chapter>
  </section>
  <section>
    <title>Les réponses</title>
    <chapter>
      <title>Digues, dunes et marais</title>
      <doi>10.5555/seas-4-fr</doi>
      <filename>seas-4-fr.pdf</filename>
      <startPage>61</startPage>
      <endPage>92</endPage>
    </chapter>
    <chapter>
      <title>Assurer le littoral</title>
      <doi>10.5555/seas-6-fr</doi>
      <filename>seas-6-fr.pdf</filename>
      <startPage>93</startPage>
      <endPage>108</endPage>
    </chapter>
    <chapter>
      <title>Financer la protection</title>
      <doi>10.5555/seas-5-fr</doi>
      <filename>seas-5-fr.pdf</filename>
      <startPage>109</startPage>
      <endPage>134</endPage>
    </chapter>
  </section>
</standaloneMonograph>
