<?xml version="1.0" encoding="UTF-8"?>
<ONIXMessage release="3.1" xmlns="http://ns.editeur.org/onix/3.1/reference">
  <Header>
    <Sender><SenderName>Coastal Institute</SenderName></Sender>
    <SentDateTime>20260105</SentDateTime>
  </Header>
  <Product>
    <RecordReference>tides-paperback</RecordReference>
    <NotificationType>03</NotificationType>
    <ProductIdentifier><ProductIDType>15</ProductIDType><IDValue>9790000007017</IDValue></ProductIdentifier>
    <DescriptiveDetail>
      <ProductComposition>00</ProductComposition>
      <ProductForm>BC</ProductForm>
      <Collection>
        <CollectionType>10</CollectionType>
        <TitleDetail>
          <TitleType>01</TitleType>
          <TitleElement>
            <TitleElementLevel>02</TitleElementLevel>
            <PartNumber>4</PartNumber>
            <TitleText>Shore Guides</TitleText>
          </TitleElement>
        </TitleDetail>
      </Collection>
      <TitleDetail>
        <TitleType>01</TitleType>
        <TitleElement><TitleElementLevel>01</TitleElementLevel><TitleText>Reading the Tides</TitleText></TitleElement>
      </TitleDetail>
      <Contributor>
        <SequenceNumber>1</SequenceNumber>
        <ContributorRole>A01</ContributorRole>
        <CorporateName>Coastal Institute</CorporateName>
      </Contributor>
      <Contributor>
        <SequenceNumber>2</SequenceNumber>
        <ContributorRole>A12</ContributorRole>
        <CorporateName>Harbour Observatory</CorporateName>
      </Contributor>
      <Language><LanguageRole>01</LanguageRole><LanguageCode>eng</LanguageCode></Language>
      <Extent><ExtentType>00</ExtentType><ExtentValue>96</ExtentValue><ExtentUnit>03</ExtentUnit></Extent>
      <Subject>
        <MainSubject/>
        <SubjectSchemeIdentifier>93</SubjectSchemeIdentifier>
        <SubjectCode>RBKC</SubjectCode>
        <SubjectHeadingText>Oceanography</SubjectHeadingText>
      </Subject>
      <Subject>
        <SubjectSchemeIdentifier>20</SubjectSchemeIdentifier>
        <SubjectHeadingText>tides; harbours</SubjectHeadingText>
      </Subject>
    </DescriptiveDetail>
    <CollateralDetail>
      <TextContent>
        <TextType>03</TextType>
        <ContentAudience>00</ContentAudience>
        <Text textformat="05"><p>How to tell <em>when</em> the water will come, and how high.</p></Text>
      </TextContent>
    </CollateralDetail>
    <PublishingDetail>
      <Publisher><PublishingRole>01</PublishingRole><PublisherName>Coastal Institute</PublisherName></Publisher>
      <PublishingStatus>04</PublishingStatus>
      <PublishingDate><PublishingDateRole>01</PublishingDateRole><Date>20250902</Date></PublishingDate>
    </PublishingDetail>
    <RelatedMaterial>
      <RelatedProduct>
        <ProductRelationCode>27</ProductRelationCode>
        <ProductIdentifier><ProductIDType>15</ProductIDType><IDValue>9790000007024</IDValue></ProductIdentifier>
      </RelatedProduct>
    </RelatedMaterial>
  </Product>
  <Product>
    <RecordReference>tides-pdf</RecordReference>
    <NotificationType>03</NotificationType>
    <ProductIdentifier><ProductIDType>15</ProductIDType><IDValue>9790000007024</IDValue></ProductIdentifier>
    <ProductIdentifier><ProductIDType>06</ProductIDType><IDValue>10.5555/tides-en</IDValue></ProductIdentifier>
    <DescriptiveDetail>
      <ProductComposition>00</ProductComposition>
      <ProductForm>ED</ProductForm>
      <ProductFormDetail>E107</ProductFormDetail>
      <TitleDetail>
        <TitleType>01</TitleType>
        <TitleElement><TitleElementLevel>01</TitleElementLevel><TitleText>Reading the Tides</TitleText></TitleElement>
      </TitleDetail>
      <Language><LanguageRole>01</LanguageRole><LanguageCode>eng</LanguageCode></Language>
    </DescriptiveDetail>
    <ContentDetail>
      <ContentItem>
        <LevelSequenceNumber>1</LevelSequenceNumber>
        <TextItem>
          <TextItemType>03</TextItemType>
          <TextItemIdentifier><TextItemIDType>06</TextItemIDType><IDValue>10.5555/tides-1-en</IDValue></TextItemIdentifier>
          <PageRun><FirstPageNumber>1</FirstPageNumber><LastPageNumber>40</LastPageNumber></PageRun>
        </TextItem>
        <TitleDetail>
          <TitleType>01</TitleType>
          <TitleElement><TitleElementLevel>04</TitleElementLevel><TitleText>The moon</TitleText></TitleElement>
        </TitleDetail>
      </ContentItem>
      <ContentItem>
        <LevelSequenceNumber>2</LevelSequenceNumber>
        <TextItem>
          <TextItemType>03</TextItemType>
          <TextItemIdentifier><TextItemIDType>06</TextItemIDType><IDValue>10.5555/tides-2-en</IDValue></TextItemIdentifier>
          <PageRun><FirstPageNumber>41</FirstPageNumber><LastPageNumber>96</LastPageNumber></PageRun>
        </TextItem>
        <TitleDetail>
          <TitleType>01</TitleType>
          <TitleElement><TitleElementLevel>04</TitleElementLevel><TitleText>The wind</TitleText></TitleElement>
        </TitleDetail>
      </ContentItem>
    </ContentDetail>
    <PublishingDetail>
      <Publisher><PublishingRole>01</PublishingRole><PublisherName>Coastal Institute</PublisherName></Publisher>
      <PublishingDate><PublishingDateRole>01</PublishingDateRole><Date dateformat="01">202509</Date></PublishingDate>
    </PublishingDetail>
  </Product>
  <Product>
    <RecordReference>tides-poster</RecordReference>
    <NotificationType>03</NotificationType>
    <ProductIdentifier><ProductIDType>03</ProductIDType><IDValue>9790000007031</IDValue></ProductIdentifier>
    <DescriptiveDetail>
      <ProductComposition>00</ProductComposition>
      <ProductForm>PK</ProductForm>
      <TitleDetail>
        <TitleType>01</TitleType>
        <TitleElement><TitleElementLevel>01</TitleElementLevel><TitleText>Tide Table</TitleText></TitleElement>
      </TitleDetail>
    </DescriptiveDetail>
  </Product>
</ONIXMessage>
