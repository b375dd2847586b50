<?xml version="1.0" encoding="UTF-8"?>
<pages xmlns="urn:seam:pages"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="urn:seam:pages ../../schemas/pages.xsd">

  <!-- The whole search is in the address, so it can be bookmarked. -->
  <page view-id="/search">
    <param name="firstName" value="#{exampleContact.firstName}"/>
    <param name="lastName" value="#{exampleContact.lastName}"/>
    <param name="firstResult" value="#{contacts.firstResult}"/>
    <navigation from-action="newsearch">
      <redirect>
        <param name="firstResult" value="#{null}"/>
      </redirect>
    </navigation>
  </page>

  <page view-id="/viewContact">
    <param name="contactId" value="#{contactHome.id}"/>
    <action execute="/search" if="#{not contactHome.idDefined}"/>
    <navigation from-action="#{commentHome.persist}">
      <redirect/>
    </navigation>
    <navigation from-action="#{contactHome.remove}">
      <redirect view-id="/search"/>
    </navigation>
  </page>

  <!-- Without the parameter, this page adds a contact. -->
  <page view-id="/editContact">
    <param name="contactId" value="#{contactHome.id}"/>
    <navigation>
      <rule if-outcome="persisted">
        <redirect view-id="/viewContact"/>
      </rule>
      <rule if-outcome="updated">
        <redirect view-id="/viewContact"/>
      </rule>
    </navigation>
  </page>

</pages>
