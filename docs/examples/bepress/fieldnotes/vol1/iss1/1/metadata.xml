<?xml version='1.0' encoding='iso-8859-1' ?>
<documents><document>
<title>Growth of &lt;em&gt;Salix alba&lt;/em&gt; along the Rhône</title>
<publication-date>2021-03-01T00:00:00-08:00</publication-date>
<coverpage-url>https://commons.example.org/fieldnotes/vol1/iss1/1</coverpage-url>
<label>1</label>
<document-type>article</document-type>
<articleid>1000</articleid>
<publication-title>Example Field Notes</publication-title>
<context-key>5001</context-key>
<submission-path>fieldnotes/vol1/iss1/1</submission-path>
<fulltext-url>https://commons.example.org/cgi/viewcontent.cgi?article=1000&amp;amp;context=fieldnotes&amp;amp;unstamped=1</fulltext-url>
<authors>
<author>
<email>placeholder@example.org</email>
<institution>Example University</institution>
<lname>Author</lname>
<fname>Placeholder</fname>
</author>
<author>
<organization>Example River Survey</organization>
</author>
</authors>
<keywords>
<keyword>willows; flood plains</keyword>
</keywords>
<disciplines>
<discipline>Plant Sciences</discipline>
</disciplines>
<abstract>&lt;p&gt;An example record. Willows near the bank grew faster (p &lt; 0.05) and took up more CO&lt;sub&gt;2&lt;/sub&gt;.&lt;/p&gt;</abstract>
<fpage>1</fpage>
<lpage>12</lpage>
<submission-date>2020-11-16T09:30:00-08:00</submission-date>
<fields><field name="doi" type="string">
<value>https://doi.org/10.5555/fieldnotes.1</value>
</field>
<field name="distribution_license" type="string">
<value>https://creativecommons.org/licenses/by/4.0/</value>
</field>
<field name="language" type="string">
<value>en</value>
</field>
<field name="peer_reviewed" type="string">
<value>true</value>
</field>
<field name="tpages" type="string">
<value>12 pages</value>
</field>
<field name="erratum" type="string">
<value>Table 2 was corrected in May 2021.</value>
</field>
<field name="notes" type="string">
<value>An editorial note, which only show --private prints.</value>
</field>
</fields>
<supplemental-files>
<file>
<archive-name>plots.csv</archive-name>
<upload-name>plots.csv</upload-name>
<url>https://commons.example.org/cgi/viewcontent.cgi?filename=0&amp;amp;article=1000&amp;amp;context=fieldnotes&amp;amp;type=additional</url>
<mime-type>text/csv</mime-type>
<description>Heights by plot</description>
</file>
</supplemental-files>
</document>
</documents>