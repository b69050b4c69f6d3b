<?xml version="1.0" encoding="UTF-8"?>
<standaloneMonograph>
  <language>en</language>
  <title>Living with Rising Seas</title>
  <subtitle>How Coastal Cities Adapt</subtitle>
  <abstract>Compares how twelve port cities plan and pay for protection against floods.</abstract>
  <doi>10.5555/seas-en</doi>
  <igo>igo:oecd</igo>
  <author>organization:coastal-institute</author>
  <theme>theme:environment</theme>
  <theme>theme:economics</theme>
  <country>Netherlands</country>
  <country>COL</country>
  <natureOfInformation>form:report</natureOfInformation>
  <publisher>organization:coastal-institute</publisher>
  <publicationDate>2025-03-18</publicationDate>
  <format type="pdf">
    <isbn13>9790000001015</isbn13>
    <filename>seas-en.pdf</filename>
  </format>
  <format type="paperback">
    <isbn13>9790000001022</isbn13>
    <numberOfPages>136</numberOfPages>
  </format>
  <chapter>
    <title>Foreword</title>
    <doi>10.5555/seas-1-en</doi>
    <filename>seas-1-en.pdf</filename>
    <startPage>3</startPage>
    <endPage>4</endPage>
  </chapter>
  <section>
    <title>Risks</title>
    <chapter>
      <title>Sea levels to 2100</title>
      <doi>10.5555/seas-2-en</doi>
      <filename>seas-2-en.pdf</filename>
      <startPage>9</startPage>
      <endPage>34</endPage>
    </chapter>
    <chapter>
      <title>Who is exposed</title>
      <doi>10.5555/seas-3-en</doi>
      <author>organization:harbour-observatory</author>
      <filename>seas-3-en.pdf</filename>
      <startPage>35</startPage>
      <endPage>60</endPage>
    </chapter>
  </section>
  <section>
    <title>Responses</title>
    <chapter>
      <title>Dykes, dunes and marshes</title>
      <doi>10.5555/seas-4-en</doi>
      <filename>seas-4-en.pdf</filename>
      <startPage>61</startPage>
      <endPage>92</endPage>
    </chapter>
    <chapter>
      <title>Insuring the shore</title>
      <doi>10.5555/seas-6-en</doi>
      <filename>seas-6-en.pdf</filename>
      <startPage>93</startPage>
      <endPage>108</endPage>
    </chapter>
    <chapter>
      <title>Paying for protection</title>
      <doi>10.5555/seas-5-en</doi>
      <filename>seas-5-en.pdf</filename>
      <startPage>109</startPage>
      <endPage>134</endPage>
    </chapter>
  </section>
</standaloneMonograph>
