import type { BrowserContext } from "@playwright/test";

/** Collects what must never happen on any page. */
export async function watchForFaults(context: BrowserContext, origin: string): Promise<string[]> {
  const faults: string[] = [];
  context.on("weberror", (error) => faults.push(`Uncaught: ${error.error().stack ?? error.error()}`));
  context.on("console", (message) => {
    if (/panicked at|Content.Security.Policy/i.test(message.text())) faults.push(message.text());
  });
  context.on("request", (request) => {
    const url = new URL(request.url());
    // The browser draws its own controls, such as the date picker's icon, from data: addresses.
    if (url.protocol !== "data:" && url.origin !== origin) faults.push(`Request to another origin: ${url}`);
  });
  context.on("response", (response) => {
    if (response.status() === 500) faults.push(`Server error: ${response.url()}`);
    // A merchant with `strict_parameters` would have had this request refused.
    const ignored = response.headers()["tallyhouse-ignored-parameters"];
    if (ignored) faults.push(`Ignored parameters of ${response.request().method()} ${response.url()}: ${ignored}`);
  });
  await context.addInitScript(() => {
    addEventListener("securitypolicyviolation", (event) => {
      console.error(`Content Security Policy: ${event.violatedDirective} refused ${event.blockedURI}`);
    });
  });
  return faults;
}
