<?xml version="1.0" encoding="UTF-8"?>
<pages xmlns="urn:seam:pages"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="urn:seam:pages ../../schemas/pages.xsd"
       login-view-id="/login" no-conversation-view-id="/home">

  <page view-id="*">
    <navigation from-action="#{themeSelector.selectTheme(choice.value)}">
      <redirect/>
    </navigation>
    <navigation from-action="#{identity.logout}">
      <redirect view-id="/home" include-page-params="false"/>
    </navigation>
  </page>

  <!-- Reading. All that a page shows follows from its address, so each can be bookmarked. -->

  <page view-id="/home">
    <rewrite pattern="/page/{page}"/>
    <rewrite pattern="/"/>
    <param name="page" value="#{archive.page}"/>
    <action if="#{validation.failed or not archive.hasPage}" execute="#{httpError.send(404, 'There is no such page.')}"/>
  </page>

  <page view-id="/entry">
    <rewrite pattern="/entry/{slug}"/>
    <param name="slug" value="#{reading.slug}"/>
    <action if="#{entry == null}" execute="#{httpError.send(404, 'There is no such entry.')}"/>
    <navigation from-action="#{commenting.post}">
      <redirect/>
    </navigation>
    <navigation from-action="#{commenting.remove(comment)}">
      <redirect/>
    </navigation>
  </page>

  <!-- Writing. Each draft is a conversation, which may rest for two hours. -->

  <page view-id="/login">
    <action if="#{identity.loggedIn}" execute="/home"/>
  </page>

  <page view-id="/write" login-required="true" timeout="7200000">
    <rewrite pattern="/entry/{slug}/edit"/>
    <param name="slug" value="#{reading.slug}"/>
    <action if="#{reading.slug != null and entry == null}" execute="#{httpError.send(404, 'There is no such entry.')}"/>
    <action execute="#{editor.open}" on-postback="false"/>
  </page>

</pages>
