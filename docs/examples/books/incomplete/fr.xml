<?xml version="1.0" encoding="UTF-8"?>
<standaloneMonograph>
  <isTranslationOf>9790000002012</isTranslationOf>
  <language>fr</language>
  <title>Des ports plus propres</title>
  <publisher>organization:harbour-observatory</publisher>
  <publicationDate>2025-09</publicationDate>
  <format type="pdf">
    <isbn13>9790000002111</isbn13>
  </format>
  <chapter><title>Les navires à quai</title></chapter>
  <chapter><title>L'électricité à quai</title></chapter>
</standaloneMonograph>
