import chargebee2 from "chargebee-v2";
import Chargebee3 from "chargebee-v3";
import { expect } from "../../support/fixtures.ts";

// Both clients call the vendor by default. So each call is made only after the address that the client
// would build from its own settings has been compared with the test server's.

function loopback(url: string) {
  return { site: "127.0.0.1", hostSuffix: "", protocol: "http", port: Number(new URL(url).port) };
}

function expectAddress(env, subDomain: string | null | undefined, url: string) {
  const host = env.site + (subDomain == null ? "" : `.${subDomain}`) + env.hostSuffix;
  expect(host).toBe("127.0.0.1");
  expect(`${env.protocol}://${host}:${env.port}${env.apiPath}`).toBe(`${url}/api/v2`);
}

/** `call(operation, ...arguments)` runs a customer operation, which is named as in its URL. */
function version3(url: string, apiKey: string, idempotencyKey?: string) {
  const client = new Chargebee3({ ...loopback(url), apiKey });
  const headers = idempotencyKey ? [{ "chargebee-idempotency-key": idempotencyKey }] : [];
  return (operation: string, ...args: unknown[]) => {
    const method = operation.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
    const [, , , , , subDomain] = client._endpoints.customer.find(([name]) => name === method);
    expectAddress(client._env, subDomain, url);
    return client.customer[method](...args, ...headers);
  };
}

function version2(url: string, api_key: string, idempotencyKey?: string) {
  return async (operation: string, ...args: unknown[]) => {
    // Its settings are global, and other keys are in use in the same test.
    chargebee2.configure({ ...loopback(url), api_key });
    const pending = chargebee2.customer[operation](...args);
    // Only a waiter shows those settings. It sends nothing until its own `request` is called.
    const { env } = chargebee2.time_machine.wait_for_time_travel_completion();
    expectAddress(env, pending.apiCall.subDomain, url);
    if (idempotencyKey) pending.setIdempotencyKey(idempotencyKey);
    return await pending.request();
  };
}

/** Each offers all 15 operations. */
export const CLIENTS = { "npm chargebee 3": version3, "npm chargebee 2": version2 };
