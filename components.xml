<?xml version="1.0" encoding="UTF-8"?>
<!-- Read before an application's components.xml, which can declare any of these names again. -->
<components xmlns="urn:seam:components"
            xmlns:persistence="urn:seam:persistence"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="urn:seam:components schemas/components.xsd">

    <!-- The database at `database.url`. -->
    <persistence:managed-persistence-context name="entityManager" auto-create="true"/>

    <factory name="facesMessages" value="#{seam.international.statusMessages}" scope="stateless" auto-create="true"/>
    <factory name="timezone" value="#{seam.international.timeZone}" scope="stateless" auto-create="true"/>
    <factory name="timezoneSelector" value="#{seam.international.timeZoneSelector}" scope="stateless"/>
    <factory name="seam.international.timezone" value="#{seam.international.timeZone}" scope="stateless"/>
    <factory name="seam.international.timezoneSelector" value="#{seam.international.timeZoneSelector}" scope="stateless"/>

</components>
