// What the server calls out to, on loopback.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
}

export type Answer = [status: number, body: string];

export interface Peer {
  url: string;
  close(): void;
}

export async function listen(answer: (request: Received) => Answer): Promise<Peer> {
  const server = createServer(async (request, response) => {
    const received = await text(request).catch(() => undefined);
    if (received === undefined) return;
    const [status, body] = answer({ path: request.url ?? "", headers: request.headers, body: received });
    response.writeHead(status, { connection: "close" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => void server.close() };
}

/** How the stand-in for VIES answers. */
export const VAT = { known: "DE136695976", unknown: "DE811907980", unanswered: "FR40303265045" };

/** Stands in for VIES under `/vies`, and for a Stripe that knows no key everywhere else. */
export function listenAsServices(): Promise<Peer> {
  return listen(({ path, body }) => {
    if (!path.startsWith("/vies/")) {
      return [401, JSON.stringify({ error: { type: "invalid_request_error", message: "Invalid API Key provided" } })];
    }
    const { countryCode, vatNumber } = JSON.parse(body);
    const number = countryCode + vatNumber;
    if (number === VAT.unanswered) return [200, JSON.stringify({ valid: false, userError: "MS_UNAVAILABLE" })];
    return [200, JSON.stringify({ valid: number === VAT.known })];
  });
}
