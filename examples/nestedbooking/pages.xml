<?xml version="1.0" encoding="UTF-8"?>
<pages xmlns="urn:seam:pages"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="urn:seam:pages ../../schemas/pages.xsd"
       login-view-id="/home" no-conversation-view-id="/main">

  <page view-id="*" login-required="true">
    <navigation from-action="#{hotelBooking.cancel}"><redirect view-id="/main"/></navigation>
    <navigation from-action="#{identity.logout}"><redirect view-id="/home"/></navigation>
  </page>

  <page view-id="/home">
    <action if="#{identity.loggedIn}" execute="/main"/>
  </page>

  <page view-id="/main">
    <navigation from-action="#{hotelBooking.selectHotel(hot)}"><redirect view-id="/hotel"/></navigation>
    <navigation><redirect/></navigation>
  </page>

  <!-- The stay, in the outer conversation. A description is its conversation's breadcrumb. -->

  <page view-id="/hotel" conversation-required="true">
    <description>#{hotel.name}</description>
    <navigation from-action="#{hotelBooking.bookHotel}"><redirect view-id="/book"/></navigation>
  </page>

  <page view-id="/book" conversation-required="true">
    <description>Dates at #{hotel.name}</description>
    <navigation from-action="#{hotelBooking.setBookingDates}">
      <rule if-outcome="rooms"><redirect view-id="/rooms"/></rule>
    </navigation>
  </page>

  <page view-id="/rooms" conversation-required="true">
    <description>Rooms at #{hotel.name}</description>
    <action if="#{not hotelBooking.datesValid}" execute="/book"/>
    <navigation from-action="#{roomPreference.selectPreference}">
      <rule if-outcome="payment"><redirect view-id="/payment"/></rule>
    </navigation>
  </page>

  <!-- One choice of room, in a nested conversation. -->

  <page view-id="/payment" conversation-required="true">
    <description>Paying for #{roomSelection.name}</description>
    <action if="#{empty roomSelection}" execute="/rooms"/>
    <navigation from-action="#{roomPreference.requestConfirmation}"><redirect view-id="/confirm"/></navigation>
    <navigation from-action="#{roomPreference.cancel}"><redirect view-id="/rooms"/></navigation>
  </page>

  <page view-id="/confirm" conversation-required="true">
    <description>Reviewing #{roomSelection.name}</description>
    <action if="#{empty card.number}" execute="/payment"/>
    <navigation from-action="#{hotelBooking.confirm}">
      <rule if-outcome="confirmed"><redirect view-id="/main"/></rule>
    </navigation>
  </page>

</pages>
