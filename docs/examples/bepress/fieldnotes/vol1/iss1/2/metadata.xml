<?xml version='1.0' encoding='iso-8859-1' ?>
<documents><document>
<title>A Season’s Bird Counts</title>
<publication-date>2021-03-15T00:00:00-08:00</publication-date>
<coverpage-url>https://commons.example.org/fieldnotes/vol1/iss1/2</coverpage-url>
<label>2</label>
<document-type>report</document-type>
<articleid>1001</articleid>
<publication-title>Example Field Notes</publication-title>
<context-key>5002</context-key>
<submission-path>fieldnotes/vol1/iss1/2</submission-path>
<fulltext-url>https://commons.example.org/cgi/viewcontent.cgi?article=1001&amp;amp;context=fieldnotes&amp;amp;unstamped=1</fulltext-url>
<authors>
<author>
<organization>Example River Survey</organization>
</author>
</authors>
<fpage>13</fpage>
<lpage>18</lpage>
</document>
</documents>