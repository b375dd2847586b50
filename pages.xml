<?xml version="1.0" encoding="UTF-8"?>
<!--
  The framework's answers to its own errors. An application's <exception class> entries come first.
  In debug mode the page shows the error itself in place of these texts.
-->
<pages xmlns="urn:seam:pages"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="urn:seam:pages schemas/pages.xsd">

  <exception class="BadRequest" log-level="info">
    <http-error error-code="400"><message>#{s:message('seam.error.badRequest')}</message></http-error>
  </exception>

  <exception class="NotLoggedIn" log-level="info">
    <http-error error-code="401"><message>#{s:message('seam.error.notLoggedIn')}</message></http-error>
  </exception>

  <exception class="Authorization" log-level="warn">
    <http-error error-code="403"><message>#{s:message('seam.error.notAuthorized')}</message></http-error>
  </exception>

  <exception class="UnauthorizedCommand" log-level="warn">
    <http-error error-code="403">
      <message>#{s:message('seam.error.foreignForm')}</message>
    </http-error>
  </exception>

  <exception class="NotFound" log-level="info">
    <http-error error-code="404"><message>#{s:message('seam.error.noPage')}</message></http-error>
  </exception>

  <exception class="EntityNotFound" log-level="info">
    <http-error error-code="404"><message>#{s:message('seam.error.noEntity')}</message></http-error>
  </exception>

  <!-- After a form or a button, these are a message on the page instead. -->
  <exception class="ConstraintViolation" log-level="warn">
    <http-error error-code="409"/>
  </exception>

  <exception class="ConcurrentRequestTimeout" log-level="warn">
    <http-error error-code="503"><message>#{s:message('seam.error.stillRunning')}</message></http-error>
  </exception>

  <exception class="LockTimeout" log-level="warn">
    <http-error error-code="503"><message>#{s:message('seam.error.stillRunning')}</message></http-error>
  </exception>

  <exception class="Unavailable">
    <http-error error-code="503"><message>#{s:message('seam.error.unavailable')}</message></http-error>
  </exception>

</pages>
