"""Chargebee's official Python client, unmodified, against the real binary. It offers all 15 operations."""

import os
import unittest
from contextlib import contextmanager
from datetime import UTC, datetime

from chargebee import APIError, AutoCollection, Chargebee, Filters, InvalidRequestError

from server import running_server

DAY = 86_400
START = int(datetime(2040, 1, 1, 12, tzinfo=UTC).timestamp())
CARD = {"number": "4111111111111111", "expiry_month": 12, "expiry_year": 2045, "cvv": "123"}
PAYMENT = {"amount": 750, "date": 1_600_000_000, "payment_method": "check", "reference_number": "42"}
# The client lowers the case of keys before it sends them, so these have none.
META_DATA = {
    "plan": {"seats": 3, "ratio": 0.5, "tiny": 1e-07, "tags": ["a", True, False, None, {"deep": []}]},
    "active": True,
    "quote": "it's",
    "note": 'Zoë 東京 🧾 it\'s "quoted" True a+b&c=d 100% \\ \n \xa0 \u200b',
}

# Unless this is off on the class, the client uses https whatever its protocol.
Chargebee.verify_ca_certs = False
# It would also send loopback calls through a developer's proxy.
os.environ["no_proxy"] = os.environ["NO_PROXY"] = "*"


def ids(page):
    return "".join(entry.customer.id for entry in page.list)


class ChargebeeClient(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.server = cls.enterClassContext(running_server())

    def setUp(self):
        self.slug, self.key = self.server.create_merchant()
        self.customers = self.connect(self.key)

    def connect(self, key):
        """The client calls the vendor by default, so its address is checked before it is handed out."""
        client = Chargebee(key, site="127", chargebee_domain=f"0.0.1:{self.server.port}", protocol="http")
        self.assertEqual(client.Customer.env.api_url("/customers"), f"{self.server.url}/api/v2/customers")
        return client.Customer

    def assert_has(self, resource, **expected):
        self.assertEqual({name: getattr(resource, name) for name in expected}, expected)

    @contextmanager
    def refused(self, status, code, kind=InvalidRequestError, **more):
        with self.assertRaises(APIError) as caught:
            yield
        self.assertIs(type(caught.exception), kind)
        self.assert_has(caught.exception, http_status_code=status, api_error_code=code, **more)

    def create_five(self):
        """Customers `a` to `e`, a day apart from `START`."""
        for day, id in enumerate("abcde"):
            now = datetime.fromtimestamp(START + day * DAY, UTC).isoformat()
            self.server.arrange(self.key, "POST", "/test_clock", now=now)
            name, collection = "Ada" if day < 2 else "Grace", "off" if day % 2 else "on"
            self.customers.create({"id": id, "first_name": name, "auto_collection": collection})

    def test_a_customer_is_created_with_a_card_and_an_address_and_retrieved_the_same(self):
        attributes = {"first_name": "Zoë", "email": "zoe+bills@example.com", "net_term_days": 30}
        address = {"line1": "1 Main St & Co", "state": "California", "country": "US"}
        created = self.customers.create({**attributes, "billing_address": address, "card": CARD})
        self.assert_has(created.customer, **attributes, card_status="valid")
        self.assert_has(created.customer.billing_address, **address, state_code="CA")
        self.assert_has(created.card, customer_id=created.customer.id, last4="1111", card_type="visa")
        retrieved = self.customers.retrieve(created.customer.id)
        self.assertEqual(retrieved.customer.raw_data, created.customer.raw_data)
        self.assertEqual(retrieved.card.raw_data, created.card.raw_data)

    def test_an_update_changes_what_it_names_and_an_empty_value_clears(self):
        id = "ada+1@example.com"
        before = self.customers.create({"id": id, "first_name": "Ada", "company": "Engines"}).customer
        after = self.customers.update(id, {"last_name": "King", "company": "", "allow_direct_debit": True}).customer
        self.assert_has(after, id=id, first_name="Ada", last_name="King", company=None, allow_direct_debit=True)
        self.assertGreater(after.resource_version, before.resource_version)

    def test_meta_data_comes_back_as_it_was_sent_and_an_update_replaces_it(self):
        self.customers.create({"id": "a", "meta_data": META_DATA})
        self.assertEqual(self.customers.retrieve("a").customer.meta_data, META_DATA)
        self.assertEqual(self.customers.update("a", {"meta_data": {"only": [1]}}).customer.meta_data, {"only": [1]})

    def test_a_payment_method_replaces_the_card(self):
        self.customers.create({"id": "a", "card": CARD})
        method = {"type": "paypal_express_checkout", "reference_id": "B-123"}
        result = self.customers.update_payment_method("a", {"payment_method": method})
        self.assert_has(result.customer.payment_method, **method, status="valid")
        self.assertIsNone(result.card)

    def test_billing_info_is_replaced_whole(self):
        self.customers.create({"id": "a", "billing_address": {"line1": "Old St", "country": "US"}})
        address = {"city": "Köln", "country": "DE"}
        result = self.customers.update_billing_info("a", {"vat_number": "123456789", "billing_address": address})
        self.assertEqual(result.customer.vat_number, "123456789")
        self.assert_has(result.customer.billing_address, **address, line1=None)

    def test_a_contact_is_added_updated_and_deleted(self):
        self.customers.create({"id": "a"})
        contact = {"id": "books", "email": "books@example.com", "send_billing_email": True}
        [added] = self.customers.add_contact("a", {"contact": contact}).customer.contacts
        self.assert_has(added, **contact)
        [updated] = self.customers.update_contact("a", {"contact": {"id": "books", "label": "Tax"}}).customer.contacts
        self.assert_has(updated, **contact, label="Tax")
        self.assertIsNone(self.customers.delete_contact("a", {"contact": {"id": "books"}}).customer.contacts)

    def test_promotional_credits_are_added_deducted_and_set_and_never_fall_below_zero(self):
        def after(operation, amount):
            return operation("a", {"amount": amount, "description": "Gift"}).customer.promotional_credits

        self.customers.create({"id": "a"})
        self.assertEqual(after(self.customers.add_promotional_credits, 500), 500)
        self.assertEqual(after(self.customers.deduct_promotional_credits, 200), 300)
        with self.refused(400, "param_wrong_value", param="amount"):
            after(self.customers.deduct_promotional_credits, 301)
        self.assertEqual(after(self.customers.set_promotional_credits, 1200), 1200)
        self.assertEqual(after(self.customers.set_promotional_credits, 0), 0)

    def test_an_excess_payment_raises_the_balance_and_answers_with_its_transaction(self):
        self.customers.create({"id": "a"})
        result = self.customers.record_excess_payment("a", {"transaction": PAYMENT, "comment": "Overpaid"})
        self.assertEqual(result.customer.excess_payments, 750)
        self.assert_has(result.transaction, **PAYMENT, customer_id="a", status="success")

    def test_a_deleted_customer_is_listed_only_with_include_deleted(self):
        self.customers.create({"id": "a"})
        self.assertEqual(self.customers.delete("a", {"delete_payment_method": False}).customer.id, "a")
        self.assertEqual(ids(self.customers.list()), "")
        [entry] = self.customers.list({"include_deleted": True}).list
        self.assert_has(entry.customer, id="a", deleted=True)

    def test_a_customer_moves_only_with_consent_and_without_a_balance(self):
        slug, key = self.server.create_merchant()
        giver = self.connect(key)
        giver.create({"id": "a", "company": "Engines"})
        giver.create({"id": "b"})
        giver.record_excess_payment("b", {"transaction": PAYMENT})
        with self.refused(403, "api_authorization_failed", APIError):
            self.customers.move({"id_at_from_site": "a", "from_site": slug})
        self.server.arrange(key, "PATCH", "/settings", allow_moves_to=[self.slug])
        moved = self.customers.move({"id_at_from_site": "a", "from_site": slug})
        self.assert_has(moved.resource_migration, entity_id="a", status="succeeded")
        self.assertEqual(self.customers.retrieve("a").customer.company, "Engines")
        with self.refused(409, "invalid_state_for_request"):
            self.customers.move({"id_at_from_site": "b", "from_site": slug})
        self.assertEqual(ids(giver.list()), "b")

    def test_filters_and_sorting_are_understood_as_this_client_writes_them(self):
        self.create_five()
        text, choice, time = Filters.StringFilter, Filters.EnumFilter, Filters.TimestampFilter
        for query, expected in [
            ({}, "edcba"),
            ({"id": text(IN=["a", "c", "nobody's"])}, "ca"),
            ({"id": text(NOT_IN=["a", "c"])}, "edb"),
            ({"id": text(IN=["a", "b", "c"], NOT_IN=["b"])}, "ca"),
            ({"auto_collection": choice(IN=[AutoCollection.OFF])}, "db"),
            ({"first_name": text(STARTS_WITH="gr"), "auto_collection": choice(IS="on")}, "ec"),
            ({"email": text(IS_PRESENT=True)}, ""),
            ({"created_at": time(BETWEEN=[START + DAY, START + 3 * DAY])}, "dcb"),
            ({"created_at": time(AFTER=START + DAY, BEFORE=START + 4 * DAY)}, "dc"),
            ({"created_at": time(ON=START + DAY + 60)}, "b"),
            ({"sort_by": Filters.SortFilter(ASC="created_at")}, "abcde"),
            ({"sort_by": Filters.SortFilter(DESC="created_at")}, "edcba"),
        ]:
            with self.subTest(query):
                self.assertEqual(ids(self.customers.list(query)), expected)

    def test_next_offset_neither_skips_nor_repeats_while_customers_are_added(self):
        self.create_five()
        pages = [self.customers.list({"limit": 2})]
        while pages[-1].next_offset and len(pages) < 5:
            self.customers.create()
            pages.append(self.customers.list({"limit": 2, "offset": pages[-1].next_offset}))
        self.assertEqual([ids(page) for page in pages], ["ed", "cb", "a"])

    def test_a_refusal_raises_the_usual_exception_with_its_code_and_parameter(self):
        self.customers.create({"id": "a"})
        with self.refused(400, "param_wrong_value", param="email"):
            self.customers.create({"email": "nobody"})
        with self.refused(400, "param_wrong_value", param="billing_address[zip]"):
            self.customers.create({"billing_address": {"zip": "9" * 21}})
        with self.refused(400, "duplicate_entry", param="id"):
            self.customers.create({"id": "a"})
        with self.refused(404, "resource_not_found"):
            self.customers.retrieve("nobody")
        with self.refused(401, "api_authentication_failed", APIError):
            self.connect("wrong").list()

    def test_a_repeated_idempotency_key_is_flagged_as_a_replay_and_makes_one_record(self):
        def create(name):
            return self.customers.create({"first_name": name}, {"chargebee-idempotency-key": "first-order"})

        first, second = create("Ada"), create("Ada")
        self.assertEqual([first.is_idempotency_replayed, second.is_idempotency_replayed], [False, True])
        self.assertEqual(second.customer.raw_data, first.customer.raw_data)
        with self.refused(422, "unable_to_process_request"):
            create("Grace")
        self.assertEqual(ids(self.customers.list()), first.customer.id)
