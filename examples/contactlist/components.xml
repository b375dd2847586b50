<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="urn:seam:components"
            xmlns:framework="urn:seam:framework"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="urn:seam:components ../../schemas/components.xsd">

  <!-- The contact that a page's parameter names, or else a new one. -->
  <framework:entity-home name="contactHome" entity-class="Contact"/>
  <factory name="contact" value="#{contactHome.instance}"/>

  <!-- These last for one request, so the form is empty again once a comment is posted. -->
  <framework:entity-home name="commentHome" entity-class="Comment" new-instance="#{newComment}" scope="event"/>
  <factory name="comment" value="#{commentHome.instance}"/>
  <component name="newComment" class="Comment" scope="event">
    <property name="contact">#{contact}</property>
    <property name="created">#{currentDatetime}</property>
  </component>

  <!-- The search form fills in the example. A restriction whose field is empty is left out. -->
  <component name="exampleContact" class="Contact" scope="event"/>
  <framework:entity-query name="contacts" ejbql="select c from Contact c" order="c.lastName, c.firstName" max-results="5">
    <framework:restrictions>
      <value>lower(c.lastName) like lower(concat(#{exampleContact.lastName}, '%'))</value>
      <value>lower(c.firstName) like lower(concat(#{exampleContact.firstName}, '%'))</value>
    </framework:restrictions>
  </framework:entity-query>

</components>
