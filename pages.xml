<?xml version="1.0" encoding="UTF-8"?>
<!--
  The framework's answers to its own errors. An application's <exception class> entries come first.
  In debug mode the page shows the error itself in place of these texts.
-->
<pages xmlns="urn:seam:pages"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="urn:seam:pages schemas/pages.xsd">

  <exception class="BadRequest" log-level="info">
    <http-error error-code="400"><message>The address or the form is not valid.</message></http-error>
  </exception>

  <exception class="NotLoggedIn" log-level="info">
    <http-error error-code="401"><message>You must be logged in to do this.</message></http-error>
  </exception>

  <exception class="Authorization" log-level="warn">
    <http-error error-code="403"><message>You are not allowed to do this.</message></http-error>
  </exception>

  <exception class="UnauthorizedCommand" log-level="warn">
    <http-error error-code="403">
      <message>This form or link was not made for this browser. Allow cookies, open the page again and retry.</message>
    </http-error>
  </exception>

  <exception class="NotFound" log-level="info">
    <http-error error-code="404"><message>There is no page at this address.</message></http-error>
  </exception>

  <exception class="EntityNotFound" log-level="info">
    <http-error error-code="404"><message>What you asked for does not exist.</message></http-error>
  </exception>

  <exception class="ConcurrentRequestTimeout" log-level="warn">
    <http-error error-code="503"><message>An earlier request is still running. Please try again in a moment.</message></http-error>
  </exception>

  <exception class="LockTimeout" log-level="warn">
    <http-error error-code="503"><message>An earlier request is still running. Please try again in a moment.</message></http-error>
  </exception>

  <exception class="Unavailable">
    <http-error error-code="503"><message>The service is not available right now. Please try again in a moment.</message></http-error>
  </exception>

</pages>
