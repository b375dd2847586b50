// Shows the notice of `<s:token enableCookieNotice>` in a browser that keeps no cookies.

const PROBE = "seam.probe=1";

function keepsCookies() {
  try {
    document.cookie = `${PROBE}; SameSite=Strict`;
    const isKept = document.cookie.split("; ").includes(PROBE);
    document.cookie = `${PROBE}; SameSite=Strict; Max-Age=0`;
    return isKept;
  } catch {
    return false;
  }
}

if (!keepsCookies()) document.querySelector(".seam-cookie-notice")?.removeAttribute("hidden");
