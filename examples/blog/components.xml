<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="urn:seam:components"
            xmlns:security="urn:seam:security"
            xmlns:theme="urn:seam:theme"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="urn:seam:components ../../schemas/components.xsd">

  <security:identity authenticate-method="#{authenticator.authenticate}"/>

  <!-- Each theme is a bundle in messages/, which names its stylesheet. The first is the default. -->
  <theme:theme-selector cookie-enabled="true">
    <theme:available-themes>
      <value>paper</value>
      <value>night</value>
      <value>large</value>
    </theme:available-themes>
  </theme:theme-selector>

</components>
