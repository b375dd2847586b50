<?xml version="1.0" encoding="UTF-8"?>
<!-- Read before an application's components.xml, which can declare any of these names again. -->
<components xmlns="urn:seam:components" xmlns:persistence="urn:seam:persistence">

    <!-- The database at `database.url`. -->
    <persistence:managed-persistence-context name="entityManager" auto-create="true"/>

    <factory name="facesMessages" value="#{seam.international.statusMessages}" scope="stateless" auto-create="true"/>

</components>
