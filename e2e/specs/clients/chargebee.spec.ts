import { Api } from "../../support/api.ts";
import { test as base, expect } from "../../support/fixtures.ts";
import { CLIENTS } from "./chargebee.ts";

const DAY = 86_400;
/** Noon on 1 January 2040. */
const START = 2_209_032_000;
const CARD = { number: "4111111111111111", expiry_month: 12, expiry_year: 2045, cvv: "123" };
const META_DATA = {
  plan: { seats: 3, ratio: 0.5, tags: ["a", true, false, null, { deep: [] }] },
  active: true,
  Note: 'Zoë’s 東京 🧾 it\'s "quoted" a+b&c=d 100% \\ \n',
};

const ids = (page) => page.list.map((entry) => entry.customer.id);
const refusal = (http_status_code: number, api_error_code: string, more = {}) => ({
  http_status_code,
  api_error_code,
  message: expect.stringMatching(/\S/),
  ...more,
});
const invalid = (status: number, code: string, more = {}) =>
  refusal(status, code, { type: "invalid_request", ...more });
const wrongValue = (param: string) => invalid(400, "param_wrong_value", { param });

/** Customers `a` to `e`, created a day apart from `START`. */
async function fiveCustomers(call, api: Api) {
  for (const [day, id] of [..."abcde"].entries()) {
    await api.clock(new Date((START + day * DAY) * 1000).toISOString());
    await call("create", { id, first_name: day < 2 ? "Ada" : "Grace", auto_collection: day % 2 ? "off" : "on" });
  }
}

for (const [name, connect] of Object.entries(CLIENTS)) {
  const test = base.extend({ call: ({ server, merchant }, use) => use(connect(server.url, merchant.sandboxKey)) });

  test.describe(name, () => {
    test("a customer is created with a card and an address, and retrieved the same", async ({ call }) => {
      const attributes = { first_name: "Zoë", email: "zoe+bills@example.com", net_term_days: 30 };
      const billing_address = { line1: "1 Main St & Co", state: "California", country: "US" };
      const { customer, card } = await call("create", { ...attributes, billing_address, card: CARD });
      expect(customer).toMatchObject({
        ...attributes,
        card_status: "valid",
        billing_address: { ...billing_address, state_code: "CA" },
      });
      expect(card).toMatchObject({ customer_id: customer.id, last4: "1111", card_type: "visa", expiry_year: 2045 });
      const retrieved = await call("retrieve", customer.id);
      expect([retrieved.customer, retrieved.card]).toEqual([customer, card]);
    });

    test("an update changes what it names, and an empty value clears", async ({ call }) => {
      const id = "ada+1@example.com";
      const { customer: before } = await call("create", { id, first_name: "Ada", company: "Engines" });
      const { customer } = await call("update", id, { last_name: "King", company: "", allow_direct_debit: true });
      expect(customer).toMatchObject({ id, first_name: "Ada", last_name: "King", allow_direct_debit: true });
      expect(customer).not.toHaveProperty("company");
      expect(customer.resource_version).toBeGreaterThan(before.resource_version);
    });

    test("meta_data comes back as it was sent, and an update replaces it", async ({ call }) => {
      await call("create", { id: "a", meta_data: META_DATA });
      expect((await call("retrieve", "a")).customer.meta_data).toEqual(META_DATA);
      expect((await call("update", "a", { meta_data: { only: [1] } })).customer.meta_data).toEqual({ only: [1] });
    });

    test("a payment method replaces the card", async ({ call }) => {
      await call("create", { id: "a", card: CARD });
      const payment_method = { type: "paypal_express_checkout", reference_id: "B-123" };
      const result = await call("update_payment_method", "a", { payment_method });
      expect(result.customer.payment_method).toMatchObject({ ...payment_method, status: "valid" });
      expect(result.card).toBeUndefined();
    });

    test("billing info is replaced whole", async ({ call }) => {
      await call("create", { id: "a", billing_address: { line1: "Old St", country: "US" } });
      const billing_address = { city: "Köln", country: "DE" };
      const { customer } = await call("update_billing_info", "a", { vat_number: "123456789", billing_address });
      expect(customer).toMatchObject({ vat_number: "123456789", billing_address });
      expect(customer.billing_address).not.toHaveProperty("line1");
    });

    test("a contact is added, updated and deleted", async ({ call }) => {
      await call("create", { id: "a" });
      const contact = { id: "books", email: "books@example.com", send_billing_email: true };
      expect((await call("add_contact", "a", { contact })).customer.contacts).toMatchObject([contact]);
      const updated = await call("update_contact", "a", { contact: { id: "books", label: "Accounts" } });
      expect(updated.customer.contacts).toMatchObject([{ ...contact, label: "Accounts" }]);
      expect((await call("delete_contact", "a", { contact: { id: "books" } })).customer).not.toHaveProperty("contacts");
    });

    test("promotional credits are added, deducted and set, and never fall below zero", async ({ call }) => {
      await call("create", { id: "a" });
      const after = async (verb: string, amount: number) =>
        (await call(`${verb}_promotional_credits`, "a", { amount, description: "Gift" })).customer.promotional_credits;
      expect(await after("add", 500)).toBe(500);
      expect(await after("deduct", 200)).toBe(300);
      await expect(after("deduct", 301)).rejects.toMatchObject(wrongValue("amount"));
      expect(await after("set", 1200)).toBe(1200);
      expect(await after("set", 0)).toBe(0);
    });

    test("an excess payment raises the balance and answers with its transaction", async ({ call }) => {
      await call("create", { id: "a" });
      const transaction = { amount: 750, date: 1_600_000_000, payment_method: "check", reference_number: "42" };
      expect(await call("record_excess_payment", "a", { transaction, comment: "Overpaid" })).toMatchObject({
        customer: { excess_payments: 750 },
        transaction: { ...transaction, customer_id: "a", status: "success" },
      });
    });

    test("a deleted customer is listed only with include_deleted", async ({ call }) => {
      await call("create", { id: "a" });
      expect((await call("delete", "a", { delete_payment_method: false })).customer.id).toBe("a");
      expect(ids(await call("list"))).toEqual([]);
      expect((await call("list", { include_deleted: true })).list).toMatchObject([{ customer: { deleted: true } }]);
    });

    test("a customer moves only once its merchant consents", async ({ call, server, merchant }) => {
      const giver = await server.createMerchant();
      const atGiver = connect(server.url, giver.sandboxKey);
      await atGiver("create", { id: "a", company: "Engines" });
      const move = () => call("move", { id_at_from_site: "a", from_site: giver.slug });
      await expect(move()).rejects.toMatchObject(refusal(403, "api_authorization_failed"));
      await new Api(server.url, giver.sandboxKey).settings({ allow_moves_to: [merchant.slug] });
      expect((await move()).resource_migration).toMatchObject({ entity_id: "a", status: "succeeded" });
      expect((await call("retrieve", "a")).customer.company).toBe("Engines");
      expect(ids(await atGiver("list"))).toEqual([]);
    });

    test("a move that would strand a balance is a 409", async ({ call, server, merchant }) => {
      const giver = await server.createMerchant();
      await new Api(server.url, giver.sandboxKey).settings({ allow_moves_to: [merchant.slug] });
      const atGiver = connect(server.url, giver.sandboxKey);
      await atGiver("create", { id: "a" });
      const transaction = { amount: 1, date: 1_600_000_000, payment_method: "cash" };
      await atGiver("record_excess_payment", "a", { transaction });
      await expect(call("move", { id_at_from_site: "a", from_site: giver.slug })).rejects.toMatchObject(
        invalid(409, "invalid_state_for_request"),
      );
    });

    test("filters and sorting are understood as this client writes them", async ({ call, api }) => {
      await fiveCustomers(call, api);
      for (const [query, expected] of [
        [{}, "edcba"],
        [{ id: { in: ["a", "c", "nobody"] } }, "ca"],
        [{ id: { not_in: ["a", "c"] } }, "edb"],
        [{ id: { in: ["a", "b", "c"], not_in: ["b"] } }, "ca"],
        [{ id: { is_not: "b", in: ["a", "b"] } }, "a"],
        [{ auto_collection: { in: ["off"] } }, "db"],
        [{ first_name: { starts_with: "gr" }, auto_collection: { is: "on" } }, "ec"],
        [{ email: { is_present: true } }, ""],
        [{ created_at: { between: [START + DAY, START + 3 * DAY] } }, "dcb"],
        [{ created_at: { after: START + DAY, before: START + 4 * DAY } }, "dc"],
        [{ created_at: { on: START + DAY + 60 } }, "b"],
        [{ "sort_by[asc]": "created_at" }, "abcde"],
        [{ sort_by: { desc: "created_at" } }, "edcba"],
      ]) {
        const label = JSON.stringify(query);
        expect.soft(ids(await call("list", query)).join(""), label).toBe(expected);
      }
    });

    test("next_offset neither skips nor repeats while customers are added", async ({ call, api }) => {
      await fiveCustomers(call, api);
      const pages = [];
      let offset: string | undefined;
      do {
        const page = await call("list", { limit: 2, ...(offset && { offset }) });
        pages.push(ids(page).join(""));
        offset = page.next_offset;
        await call("create", {});
      } while (offset && pages.length < 5);
      expect(pages).toEqual(["ed", "cb", "a"]);
    });

    test("a refusal carries the status, code and parameter that callers branch on", async ({ call, server }) => {
      await call("create", { id: "a" });
      await expect(call("create", { email: "nobody" })).rejects.toMatchObject(wrongValue("email"));
      await expect(call("create", { billing_address: { zip: "9".repeat(21) } })).rejects.toMatchObject(
        wrongValue("billing_address[zip]"),
      );
      await expect(call("list", { limit: 101 })).rejects.toMatchObject(wrongValue("limit"));
      await expect(call("create", { id: "a" })).rejects.toMatchObject(invalid(400, "duplicate_entry", { param: "id" }));
      await expect(call("retrieve", "nobody")).rejects.toMatchObject(invalid(404, "resource_not_found"));
      await expect(connect(server.url, "wrong")("list")).rejects.toMatchObject(
        refusal(401, "api_authentication_failed"),
      );
    });

    test("a repeated idempotency key is flagged as a replay and makes one record", async ({
      server,
      merchant,
      call,
    }) => {
      const once = connect(server.url, merchant.sandboxKey, "first-order");
      const first = await once("create", { first_name: "Ada" });
      const second = await once("create", { first_name: "Ada" });
      // A replay is reported as the header's text.
      expect([first.isIdempotencyReplayed, second.isIdempotencyReplayed]).toEqual([false, "true"]);
      expect(second.customer).toEqual(first.customer);
      await expect(once("create", { first_name: "Grace" })).rejects.toMatchObject({ http_status_code: 422 });
      expect(ids(await call("list"))).toEqual([first.customer.id]);
    });
  });
}
