<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="urn:seam:components"
            xmlns:core="urn:seam:core"
            xmlns:international="urn:seam:international"
            xmlns:security="urn:seam:security"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="urn:seam:components ../../schemas/components.xsd">

  <!-- A booking that is left unfinished is kept for 20 minutes. -->
  <core:manager conversation-timeout="1200000"/>

  <!-- The browser's language decides until the guest chooses one, which a cookie keeps past a logout. -->
  <international:locale-config default-locale="en" supported-locales="en fr"/>
  <international:locale-selector cookie-enabled="true"/>

  <security:identity authenticate-method="#{authenticator.authenticate}"/>

</components>
