<OAI-PMH><ListRecords>
<record><header status="deleted"/></record>
<record><header/><metadata><crossref><sa_component parent_doi="10.5555/locks-2"/></crossref></metadata></record>
<record><header/><metadata><crossref><book><book_series_metadata>
  <series_metadata><titles><title>Cahiers du port</title></titles><issn>9000-0013</issn></series_metadata>
  <contributors><person_name contributor_role="editor"><given_name>First</given_name><surname>Editor</surname>
    <ORCID>https://orcid.org/0000-0002-1825-0097</ORCID></person_name></contributors>
  <titles><title>Locks of <i>iron</i></title></titles><volume>3</volume>
  <publication_date><month>22</month><year>1999</year></publication_date><noisbn/>
  <doi_data><doi>10.5555/locks</doi></doi_data></book_series_metadata>
  <content_item component_type="chapter"><titles><title>Gates</title></titles><component_number>10</component_number>
    <doi_data><doi>10.5555/locks-1</doi></doi_data></content_item>
</book></crossref></metadata></record>
<record><header/><metadata><crossref><book><book_series_metadata>
  <titles><title>Locks of iron</title></titles><doi_data><doi>10.5555/LOCKS</doi></doi_data></book_series_metadata>
  <content_item component_type="chapter"><titles><title>Sluices</title></titles><component_number>9</component_number>
    <doi_data><doi>10.5555/locks-2</doi></doi_data><component_list><component><titles><title>Plan</title></titles></component></component_list></content_item>
</book></crossref></metadata></record>
</ListRecords></OAI-PMH>
