<?xml version="1.0" encoding="UTF-8"?>
<doi_batch version="5.4.0" xmlns="http://www.crossref.org/schema/5.4.0" xmlns:rel="http://www.crossref.org/relations.xsd">
  <head>
    <doi_batch_id>tides-fr</doi_batch_id>
    <timestamp>20260105100000</timestamp>
    <depositor>
      <depositor_name>Coastal Institute</depositor_name>
      <email_address>metadata@example.org</email_address>
    </depositor>
    <registrant>Coastal Institute</registrant>
  </head>
  <body>
    <book book_type="monograph">
      <book_metadata language="fr">
        <contributors>
          <organization sequence="first" contributor_role="translator">Bureau des traductions</organization>
        </contributors>
        <titles><title>Lire les marées</title></titles>
        <publication_date media_type="online"><month>11</month><year>2025</year></publication_date>
        <isbn media_type="electronic">9790000007048</isbn>
        <publisher><publisher_name>Coastal Institute</publisher_name></publisher>
        <rel:program>
          <rel:related_item>
            <rel:intra_work_relation relationship-type="isTranslationOf" identifier-type="doi">10.5555/tides-en</rel:intra_work_relation>
          </rel:related_item>
        </rel:program>
        <doi_data><doi>10.5555/tides-fr</doi><resource>https://books.example.org/marees</resource></doi_data>
      </book_metadata>
      <content_item component_type="chapter">
        <titles><title>La lune</title></titles>
        <pages><first_page>1</first_page><last_page>44</last_page></pages>
        <doi_data><doi>10.5555/tides-1-fr</doi><resource>https://books.example.org/marees/1</resource></doi_data>
      </content_item>
      <content_item component_type="chapter">
        <titles><title>Le vent</title></titles>
        <pages><first_page>45</first_page><last_page>102</last_page></pages>
        <doi_data><doi>10.5555/tides-2-fr</doi><resource>https://books.example.org/marees/2</resource></doi_data>
      </content_item>
    </book>
  </body>
</doi_batch>
