<?xml version="1.0" encoding="UTF-8"?>
<pages xmlns="urn:seam:pages"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="urn:seam:pages ../../schemas/pages.xsd">

  <!-- Each button redirects back here, so that reloading repeats nothing. -->
  <page view-id="/messages">
    <navigation>
      <redirect/>
    </navigation>
  </page>

</pages>
