<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="urn:seam:components"
            xmlns:security="urn:seam:security"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="urn:seam:components ../../schemas/components.xsd">

  <security:identity authenticate-method="#{authenticator.authenticate}"/>

</components>
