<?xml version="1.0" encoding="UTF-8"?>
<seriesBook>
  <issn>9999-0016</issn>
  <continuousNumber>14</continuousNumber>
  <language>en</language>
  <title>Ferries and Island Economies</title>
  <igo>igo:oecd</igo>
  <author>organization:harbour-observatory</author>
  <theme>theme:transport</theme>
  <publisher>organization:harbour-observatory</publisher>
  <publicationDate>2025-09</publicationDate>
  <format type="pdf">
    <isbn13>9790000003019</isbn13>
  </format>
  <chapter><title>Routes and fares</title></chapter>
  <chapter><title>Public service contracts</title></chapter>
</seriesBook>
