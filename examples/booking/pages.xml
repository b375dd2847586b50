<?xml version="1.0" encoding="UTF-8"?>
<pages xmlns="urn:seam:pages"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="urn:seam:pages ../../schemas/pages.xsd"
       login-view-id="/home" no-conversation-view-id="/main">

  <page view-id="*">
    <navigation from-action="#{hotelBooking.selectHotel(hot)}">
      <redirect view-id="/hotel"/>
    </navigation>
    <navigation from-action="#{hotelBooking.cancel}">
      <redirect view-id="/main"/>
    </navigation>
    <navigation from-action="#{localeSelector.selectLanguage(language.value)}">
      <redirect/>
    </navigation>
    <navigation from-action="#{identity.logout}">
      <redirect view-id="/home"/>
    </navigation>
  </page>

  <!-- The account -->

  <page view-id="/home">
    <action if="#{identity.loggedIn}" execute="/main"/>
  </page>

  <page view-id="/register">
    <action if="#{validation.failed}" execute="#{register.invalid}"/>
    <navigation from-action="#{register.register}">
      <rule if="#{register.registered}"><redirect view-id="/home"/></rule>
    </navigation>
  </page>

  <page view-id="/password" login-required="true">
    <navigation from-action="#{changePassword.changePassword}">
      <rule if="#{changePassword.changed}"><redirect view-id="/main"/></rule>
    </navigation>
  </page>

  <!-- Searching happens in place. What changes something redirects, so that reloading does not repeat it. -->

  <page view-id="/main" login-required="true">
    <navigation from-action="#{bookingList.cancel}">
      <redirect/>
    </navigation>
    <navigation from-action="#{entry.destroy}">
      <redirect/>
    </navigation>
  </page>

  <page view-id="/directory" login-required="true"/>

  <!-- Booking. A description names the conversation in the list on the main page. -->

  <page view-id="/hotel" login-required="true" conversation-required="true">
    <description>#{messages.lookingAt}</description>
    <navigation from-action="#{hotelBooking.bookHotel}">
      <redirect view-id="/book"/>
    </navigation>
  </page>

  <page view-id="/book" login-required="true" conversation-required="true">
    <description>#{messages.choosingDates}</description>
    <navigation from-action="#{hotelBooking.setBookingDetails}">
      <rule if="#{hotelBooking.bookingValid}"><redirect view-id="/confirm"/></rule>
    </navigation>
  </page>

  <page view-id="/confirm" login-required="true" conversation-required="true">
    <description>#{messages.reviewing}</description>
    <action if="#{not hotelBooking.bookingValid}" execute="/book"/>
    <navigation from-action="#{hotelBooking.confirm}">
      <rule if-outcome="confirmed"><redirect view-id="/main"/></rule>
      <redirect view-id="/book"/>
    </navigation>
  </page>

</pages>
