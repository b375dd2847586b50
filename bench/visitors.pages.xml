<?xml version="1.0" encoding="UTF-8"?>
<!-- Takes the place of the booking example's pages.xml, so that a public page begins a flow. -->
<pages xmlns="http://jboss.org/schema/seam/pages">
  <page view-id="/register">
    <begin-conversation join="true"/>
  </page>
</pages>
