<?xml version='1.0' encoding='iso-8859-1' ?>
<documents><document>
<title>Mapping Gravel Banks from the Air</title>
<publication-date>2022-06-09T00:00:00-08:00</publication-date>
<coverpage-url>https://commons.example.org/symposium/2022/posters/1</coverpage-url>
<label>1</label>
<document-type>poster</document-type>
<articleid>1000</articleid>
<publication-title>Example River Symposium</publication-title>
<context-key>5003</context-key>
<submission-path>symposium/2022/posters/1</submission-path>
<fulltext-url>https://commons.example.org/cgi/viewcontent.cgi?article=1000&amp;amp;context=symposium&amp;amp;unstamped=1</fulltext-url>
<authors>
<author>
<organization>Example Mapping Unit</organization>
</author>
</authors>
</document>
</documents>