<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="http://jboss.org/schema/seam/components" xmlns:security="http://jboss.org/schema/seam/security">

  <security:identity authenticate-method="#{authenticator.authenticate}"/>

</components>
