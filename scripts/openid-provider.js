// Runs the package `oidc-provider` for the tests, once at each issuer. `scripts/services` starts it.
//
//   node scripts/openid-provider.js FOLDER ISSUER...
//
// FOLDER has server.pem and server.key, and gets openid.pid once every issuer listens. Any username logs in.
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

const LOGIN_PAGE = `<!DOCTYPE html><html lang="en"><title>Provider</title><link rel="icon" href="data:,">
<form method="post"><label for="user">Account</label> <input id="user" name="user">
<button>Continue</button> <button name="cancel" value="yes">Cancel</button></form></html>`;

/**
 * A client that may come back to any port of this machine.
 * @type {Partial<import("oidc-provider").ClientMetadata>}
 */
const CLIENT = { application_type: "native", redirect_uris: ["http://localhost/openid", "http://127.0.0.1/openid"] };

/**
 * @param {string} issuer
 * @returns {Provider}
 */
function providerAt(issuer) {
  const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
  return new Provider(issuer, {
    clients: [
      { ...CLIENT, client_id: "shop", client_secret: "a secret: 100% shop's" },
      { ...CLIENT, client_id: "public", token_endpoint_auth_method: "none" },
    ],
    jwks: { keys: [key] },
    cookies: { keys: [randomUUID()] },
    pkce: { required: () => true },
    claims: { email: ["email", "email_verified"], profile: ["name", "groups"] },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: () => ({ sub, email: `${sub}@example.com`, email_verified: true, name: `Dr ${sub}`, groups: ["staff"] }),
    }),
    // The package's own pages load fonts from the internet.
    features: { devInteractions: { enabled: false } },
    renderError: (context, error) => void (context.body = error),
  });
}

/**
 * Shows the login page, or takes its form as both login and consent.
 * @param {Provider} provider
 * @param {http.IncomingMessage} request
 * @param {http.ServerResponse} response
 * @returns {Promise<void>}
 */
async function interact(provider, request, response) {
  const { params } = await provider.interactionDetails(request, response);
  if (request.method !== "POST") return void response.setHeader("Content-Type", "text/html").end(LOGIN_PAGE);
  const form = new URLSearchParams(await text(request));
  if (form.has("cancel")) return provider.interactionFinished(request, response, { error: "access_denied" });
  const accountId = form.get("user") ?? "";
  const grant = new provider.Grant({ accountId, clientId: String(params.client_id) });
  grant.addOIDCScope(String(params.scope));
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

const [folder, ...issuers] = process.argv.slice(2);
for (const issuer of issuers) {
  const provider = providerAt(issuer);
  const standard = provider.callback();
  /** @type {http.RequestListener} */
  const answer = (request, response) => {
    if (!request.url?.startsWith("/interaction/")) return void standard(request, response);
    interact(provider, request, response).catch((error) => response.writeHead(400).end(String(error)));
  };
  const { protocol, hostname, port } = new URL(issuer);
  const tls = { cert: readFileSync(join(folder, "server.pem")), key: readFileSync(join(folder, "server.key")) };
  const server = protocol === "https:" ? https.createServer(tls, answer) : http.createServer(answer);
  await once(server.listen(Number(port), hostname), "listening");
}
const pidFile = join(folder, "openid.pid");
process.on("SIGTERM", () => {
  rmSync(pidFile);
  process.exit();
});
writeFileSync(pidFile, String(process.pid));
