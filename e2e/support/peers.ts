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

/** What it gives a requester that names itself, for a number that it knows. */
export const CONSULTATION = "WAPIAAAAZ1234567";

/** The stand-in for Stripe knows this key alone. It charges any method but the stolen one. */
export const STRIPE = { key: "sk_test_known0123456789", pays: "cus_1/pm_good", stolen: "cus_1/pm_stolen" };

const json = (status: number, body: object): Answer => [status, JSON.stringify(body)];

function vies({ body }: Received): Answer {
  const { countryCode, vatNumber, requesterNumber } = JSON.parse(body);
  const number = countryCode + vatNumber;
  if (number === VAT.unanswered) return json(200, { valid: false, userError: "MS_UNAVAILABLE" });
  return json(200, { valid: number === VAT.known, requestIdentifier: requesterNumber && CONSULTATION });
}

function stripe(): (request: Received) => Answer {
  const intents = new Map<string, { id: string; status: string; payment_method: string | null }>();
  return ({ path, headers, body }) => {
    if (headers.authorization !== `Bearer ${STRIPE.key}`) {
      return json(401, { error: { type: "invalid_request_error", message: "Invalid API Key provided" } });
    }
    const [, , kind, id = `pi_${intents.size}`, action] = path.split("/");
    if (kind !== "payment_intents") return json(200, { id });
    const payment_method = new URLSearchParams(body).get("payment_method");
    const intent = intents.get(id) ?? { id, status: "requires_confirmation", payment_method };
    intents.set(id, intent);
    if (action !== "confirm") return json(200, intent);
    const isStolen = STRIPE.stolen.endsWith(`/${intent.payment_method}`);
    intent.status = isStolen ? "requires_payment_method" : "succeeded";
    const error = { type: "card_error", code: "card_declined", decline_code: "stolen_card", message: "Declined." };
    return isStolen ? json(402, { error }) : json(200, intent);
  };
}

/** Stands in for VIES under `/vies`, and for Stripe everywhere else. */
export function listenAsServices(): Promise<Peer> {
  const asStripe = stripe();
  return listen((request) => (request.path.startsWith("/vies/") ? vies(request) : asStripe(request)));
}
