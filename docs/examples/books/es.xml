<?xml version="1.0" encoding="UTF-8"?>
<standaloneMonograph>
  <isTranslationOf>9790000001015</isTranslationOf>
  <language>es</language>
  <title>Vivir con la subida del mar</title>
  <subtitle>Cómo se adaptan las ciudades costeras</subtitle>
  <abstract>Compara cómo doce ciudades portuarias planifican y financian su protección contra las inundaciones.</abstract>
  <doi>10.5555/seas-es</doi>
  <publisher>organization:coastal-institute</publisher>
  <publicationDate>2025-06</publicationDate>
  <format type="pdf">
    <isbn13>9790000001213</isbn13>
    <filename>seas-es.pdf</filename>
  </format>
  <chapter>
    <title>Prólogo</title>
    <doi>10.5555/seas-1-es</doi>
    <filename>seas-1-es.pdf</filename>
    <startPage>3</startPage>
    <endPage>4</endPage>
  </chapter>
  <section>
    <title>Los riesgos</title>
    <chapter>
      <title>El nivel del mar hasta 2100</title>
      <doi>10.5555/seas-2-es</doi>
      <filename>seas-2-es.pdf</filename>
      <startPage>9</startPage>
      <endPage>34</endPage>
    </chapter>
    <chapter>
      <title>Quién está expuesto</title>
      <doi>10.5555/seas-3-es</doi>
      <filename>seas-3-es.pdf</filename>
      <startPage>35</startPage>
      <endPage>60</endPage>
    </chapter>
  </section>
  <section>
    <title>Las respuestas</title>
    <chapter>
      <title>Diques, dunas y marismas</title>
      <doi>10.5555/seas-4-es</doi>
      <filename>seas-4-es.pdf</filename>
      <startPage>61</startPage>
      <endPage>92</endPage>
    </chapter>
    <chapter>
      <title>Financiar la protección</title>
      <doi>10.5555/seas-5-es</doi>
      <filename>seas-5-es.pdf</filename>
      <startPage>93</startPage>
      <endPage>118</endPage>
    </chapter>
  </section>
</standaloneMonograph>
