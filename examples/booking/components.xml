<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="http://jboss.org/schema/seam/components"
            xmlns:core="http://jboss.org/schema/seam/core"
            xmlns:security="http://jboss.org/schema/seam/security">

  <!-- A booking that is left unfinished is kept for 20 minutes. -->
  <core:manager conversation-timeout="1200000"/>

  <security:identity authenticate-method="#{authenticator.authenticate}"/>

</components>
