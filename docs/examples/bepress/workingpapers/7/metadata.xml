<?xml version='1.0' encoding='iso-8859-1' ?>
<documents><document>
<title>What a Flood Costs</title>
<publication-date>2019-10-01T00:00:00-08:00</publication-date>
<coverpage-url>https://commons.example.org/workingpapers/7</coverpage-url>
<label>7</label>
<document-type>article</document-type>
<articleid>1000</articleid>
<publication-title>Example Working Papers</publication-title>
<context-key>5004</context-key>
<submission-path>workingpapers/7</submission-path>
<fulltext-url>https://commons.example.org/cgi/viewcontent.cgi?article=1000&amp;amp;context=workingpapers&amp;amp;unstamped=1</fulltext-url>
<authors>
<author>
<organization>Example Policy Office</organization>
</author>
</authors>
<fields><field name="department" type="string">
<value>Economics</value>
</field>
</fields>
</document>
</documents>