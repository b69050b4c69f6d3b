<?xml version="1.0" encoding="UTF-8"?>
<standaloneMonograph>
  <language>en</language>
  <title>Cleaner Ports</title>
  <igo>igo:oecd</igo>
  <author>organization:harbour-observatory</author>
  <theme>theme:transport</theme>
  <publisher>organization:harbour-observatory</publisher>
  <publicationDate>2025-09</publicationDate>
  <format type="pdf">
    <isbn13>9790000002012</isbn13>
  </format>
  <chapter><title>Ships at berth</title></chapter>
  <chapter><title>Electricity from the shore</title></chapter>
  <chapter><title>Measuring progress</title></chapter>
</standaloneMonograph>
