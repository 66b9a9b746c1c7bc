"""Mail from the real binary to a real SMTP server on loopback."""

import asyncio
import email
import email.policy
import logging
import socket
import ssl
import subprocess
import threading
import time
import unittest
import warnings
from urllib.parse import quote

import trustme
from aiosmtpd.smtp import SMTP, AuthResult

from server import running_server

SENDER = "billing@tallyhouse.example"
USER, PASSWORD = "postie@example.com", "s3cret/with: odd@signs"
AUTHORITY = trustme.CA()
WAIT_SECONDS = 60

# aiosmtpd logs each handshake that a test breaks on purpose.
logging.getLogger("mail.log").setLevel(logging.CRITICAL)


class MailServer:
    """`security` is "starttls", "implicit" or "none". It has its port at once, and refuses connections until opened."""

    def __init__(self, security, authority=AUTHORITY, certified_host="127.0.0.1"):
        self.security = security
        self.tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert(certified_host).configure_cert(self.tls)
        self.socket = socket.socket()
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        self.envelopes, self.logins, self.refusals = [], [], {}
        self.thread = None

    def open(self):
        self.loop, self.closing = asyncio.new_event_loop(), asyncio.Event()
        self.socket.listen()
        self.thread = threading.Thread(target=self.loop.run_until_complete, args=[self.serve()])
        self.thread.start()

    def close(self):
        if self.thread:
            self.loop.call_soon_threadsafe(self.closing.set)
            self.thread.join()
            self.loop.close()
        self.socket.close()

    async def serve(self):
        tls = self.tls if self.security == "implicit" else None
        listener = await self.loop.create_server(self.session, sock=self.socket, ssl=tls)
        await self.closing.wait()
        listener.close()
        sessions = asyncio.all_tasks() - {asyncio.current_task()}
        for session in sessions:
            session.cancel()
        await asyncio.gather(*sessions, return_exceptions=True)

    def session(self):
        starttls = self.security == "starttls"
        return SMTP(
            self,
            hostname="mail.example",
            enable_SMTPUTF8=False,
            tls_context=self.tls if starttls else None,
            require_starttls=starttls,
            authenticator=self.authenticate,
            auth_required=self.security != "none",
            # aiosmtpd counts only STARTTLS as TLS.
            auth_require_tls=starttls,
        )

    def authenticate(self, _server, _session, _envelope, _mechanism, given):
        self.logins.append((given.login.decode(), given.password.decode()))
        return AuthResult(success=self.logins[-1] == (USER, PASSWORD), handled=False)

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if refusal := self.refusals.get(address):
            return refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        self.envelopes.append(envelope)
        return "250 OK"

    def url(self, password=PASSWORD):
        scheme = "smtps" if self.security == "implicit" else "smtp"
        return f"{scheme}://{quote(USER, safe='')}:{quote(password, safe='')}@127.0.0.1:{self.port}"

    def recipients(self):
        return sorted(envelope.rcpt_tos for envelope in self.envelopes)

    def messages(self):
        return [email.message_from_bytes(each.content, policy=email.policy.default) for each in self.envelopes]


def pdf_text(attachment):
    command = ["pdftotext", "-", "-"]
    return subprocess.run(command, input=attachment.get_content(), check=True, capture_output=True).stdout.decode()


class Mail(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module="aiosmtpd")
        self.authority_file = self.enterContext(AUTHORITY.cert_pem.tempfile())

    def mail_server(self, security, is_open=True, **options):
        smtp = MailServer(security, **options)
        self.addCleanup(smtp.close)
        if is_open:
            smtp.open()
        return smtp

    def variables(self, url):
        return {
            "TALLYHOUSE_SMTP_URL": url,
            "TALLYHOUSE_MAIL_FROM": SENDER,
            "TALLYHOUSE_SMTP_CA_FILE": self.authority_file,
        }

    def start(self, url):
        self.server = self.enterContext(running_server(self.variables(url)))
        _, self.key = self.server.create_merchant("production_key")

    def call(self, method, path, **params):
        return self.server.arrange(self.key, method, path, **params)

    def customer(self, name="Ada King", address="ada@example.com"):
        return self.call("POST", "/customers", name=name, email=address)["id"]

    def bill(self, customer):
        """Returns the subscription, whose first invoice is for 29.99."""
        plan = {"name": "Plan", "default_price": 2999, "purchase_type": "recurring", "recurring_interval": "monthly"}
        product = self.call("POST", "/products", **plan)["id"]
        return self.call("POST", "/subscriptions", customer=customer, product=product)["id"]

    def once_all_mail(self, is_so):
        deadline = time.monotonic() + WAIT_SECONDS
        while not ((rows := self.call("GET", "/mail")["data"]) and all(map(is_so, rows))):
            self.assertLess(time.monotonic(), deadline, f"gave up waiting: {rows}")
            time.sleep(0.05)
        return rows

    def once_sent(self):
        return self.once_all_mail(lambda row: row["status"] == "sent")

    def assert_held_back(self, smtp):
        [row] = self.once_all_mail(lambda row: row["error"])
        self.assertEqual(row["status"], "pending")
        self.assertEqual(smtp.envelopes, [])

    def test_an_invoice_and_a_notice_reach_the_right_people_over_starttls(self):
        smtp = self.mail_server("starttls")
        self.start(smtp.url())
        settings = self.call("PATCH", "/settings", name="Harbour Oy", email="books@harbour.example")
        self.assertEqual(settings["mail_from"], SENDER)
        customer = self.customer()
        contacts = f"/customers/{customer}/contacts"
        self.call("POST", contacts, email="billing@example.com", enabled=True, send_billing_email=True)
        self.call("POST", contacts, email="account@example.com", enabled=True, send_account_email=True)
        self.call("POST", contacts, email="off@example.com", send_billing_email=True, send_account_email=True)
        subscription = self.bill(customer)
        self.once_sent()

        self.assertEqual(smtp.recipients(), [["ada@example.com"], ["billing@example.com"]])
        for envelope, message in zip(smtp.envelopes, smtp.messages(), strict=True):
            self.assertEqual(envelope.mail_from, SENDER)
            self.assertEqual(message["From"], f"Harbour Oy <{SENDER}>")
            self.assertEqual(message["Reply-To"], "books@harbour.example")
            self.assertEqual([message["To"]], envelope.rcpt_tos)
            self.assertIn("29.99", message.get_body(["plain"]).get_content())
            [attachment] = message.iter_attachments()
            self.assertEqual(attachment.get_content_type(), "application/pdf")
            self.assertTrue(attachment.get_filename().endswith(".pdf"))
            self.assertIn("Ada King", pdf_text(attachment))

        self.call("POST", f"/subscriptions/{subscription}/cancel")
        self.once_sent()
        [notice] = smtp.messages()[2:]
        self.assertEqual((notice["To"], notice.get_content_type()), ("account@example.com", "text/plain"))

    def test_implicit_tls_with_a_password(self):
        smtp = self.mail_server("implicit")
        self.start(smtp.url())
        self.bill(self.customer())
        self.once_sent()
        self.assertEqual((smtp.logins, smtp.recipients()), ([(USER, PASSWORD)], [["ada@example.com"]]))

    def test_plain_text_when_asked_for_and_never_from_the_sandbox(self):
        smtp = self.mail_server("none")
        self.start(f"smtp://127.0.0.1:{smtp.port}?tls=none")
        live_key, (_, self.key) = self.key, self.server.create_merchant()
        self.bill(self.customer(address="sandbox@example.com"))
        [row] = self.call("GET", "/mail")["data"]
        self.assertEqual(self.call("POST", f"/mail/{row['id']}/resend")["status"], "sandbox")
        self.key = live_key
        self.bill(self.customer())
        self.once_sent()
        self.assertEqual(smtp.recipients(), [["ada@example.com"]])

    def test_a_name_adds_no_header_recipient_or_markup(self):
        smtp = self.mail_server("starttls")
        self.start(smtp.url())
        self.call("PATCH", "/settings", name='Καφέ "Zoë", <x@example.com>\r\nBcc: spy@example.com\r\n\r\n<b>hi</b>')
        self.bill(self.customer("Фёдор <a href=x>\r\n.\r\nRCPT TO:<spy@example.com>\nX-Added: yes"))
        self.once_sent()

        self.assertEqual(smtp.recipients(), [["ada@example.com"]])
        [message] = smtp.messages()
        expected = {"from", "to", "subject", "date", "message-id", "mime-version", "content-type"}
        self.assertEqual({name.lower() for name in message} - expected, set())
        [sender] = message["From"].addresses
        self.assertEqual(sender.addr_spec, SENDER)
        self.assertIn("Καφέ", sender.display_name)
        self.assertIn("Καφέ", message["Subject"])
        parts = [part.get_content_type() for part in message.walk()]
        self.assertEqual(parts, ["multipart/mixed", "text/plain", "application/pdf"])
        self.assertIn("Фёдор", pdf_text(next(message.iter_attachments())))

    def test_mail_outlasts_an_outage_and_a_crash(self):
        smtp = self.mail_server("starttls", is_open=False)
        self.start(smtp.url())
        self.bill(self.customer())
        self.assert_held_back(smtp)
        self.server.kill()
        smtp.open()
        self.server.start(self.variables(smtp.url()))
        [row] = self.once_sent()
        self.assertIsNone(row["error"])
        self.assertEqual(smtp.recipients(), [["ada@example.com"]])

    def test_an_unknown_mailbox_is_final_and_a_busy_one_is_tried_again(self):
        smtp = self.mail_server("starttls")
        smtp.refusals = {"gone@example.com": "550 5.1.1 No such user", "busy@example.com": "451 4.7.1 Come back later"}
        self.start(smtp.url())
        for address in smtp.refusals:
            self.bill(self.customer(address=address))
        busy, gone = self.once_all_mail(lambda row: row["error"])
        self.assertEqual((busy["status"], gone["status"]), ("pending", "failed"))
        self.assertIn("No such user", gone["error"])

        smtp.refusals.clear()
        self.once_all_mail(lambda row: row["status"] != "pending")
        self.assertEqual(smtp.recipients(), [["busy@example.com"]])
        self.call("POST", f"/mail/{gone['id']}/resend")
        self.once_all_mail(lambda row: row["status"] != "pending")
        self.assertEqual(smtp.recipients(), [["busy@example.com"], ["gone@example.com"]])

    def test_a_quota_is_tried_again_though_its_code_is_permanent(self):
        smtp = self.mail_server("starttls")
        # The words name no quota, so that the codes alone decide.
        smtp.refusals = {
            "daily@example.com": "550 5.4.5 Refused",
            "full@example.com": "552 5.2.2 Refused",
            "gone@example.com": "550 5.1.1 Refused",
        }
        self.start(smtp.url())
        for address in smtp.refusals:
            self.bill(self.customer(address=address))
        gone, full, daily = self.once_all_mail(lambda row: row["error"])
        self.assertEqual([row["status"] for row in (daily, full, gone)], ["pending", "pending", "failed"])

        smtp.refusals.clear()
        self.once_all_mail(lambda row: row["status"] != "pending")
        self.assertEqual(smtp.recipients(), [["daily@example.com"], ["full@example.com"]])

    def test_a_domain_outside_ascii_needs_no_smtputf8(self):
        smtp = self.mail_server("starttls")
        self.start(smtp.url())
        self.call("PATCH", "/settings", email="books@bücher.example")
        self.bill(self.customer(address="info@müller.example"))
        [row] = self.once_all_mail(lambda row: row["attempts"])
        self.assertEqual((row["status"], row["error"]), ("sent", None))

        self.assertEqual(smtp.recipients(), [["info@xn--mller-kva.example"]])
        [message] = smtp.messages()
        self.assertEqual(message["To"], "info@xn--mller-kva.example")
        self.assertEqual(message["Reply-To"], "books@xn--bcher-kva.example")

    def change_while_mail_waits(self, action, **params):
        """Acts on an invoice whose mail is held back. Returns the mail server, and the mail once it waits no more."""
        smtp = self.mail_server("starttls")
        smtp.refusals = {"ada@example.com": "451 4.7.1 Come back later"}
        self.start(smtp.url())
        self.bill(self.customer())
        self.assert_held_back(smtp)
        [invoice] = self.call("GET", "/invoices")["data"]
        self.call("POST", f"/invoices/{invoice['id']}/{action}", **params)
        # An attempt that began before the change may still be under way.
        [before] = self.call("GET", "/mail")["data"]
        self.once_all_mail(lambda row: row["attempts"] > before["attempts"] or row["status"] != "pending")
        smtp.refusals.clear()
        [row] = self.once_all_mail(lambda row: row["status"] != "pending")
        return smtp, row

    def test_waiting_mail_is_never_sent_once_its_invoice_is_voided(self):
        smtp, row = self.change_while_mail_waits("void")
        self.assertEqual((row["status"], smtp.envelopes), ("failed", []))
        self.assertIn("voided", row["error"])

    def test_waiting_mail_says_that_its_invoice_has_been_paid(self):
        smtp, row = self.change_while_mail_waits("payments", amount_cents=2999)
        [message] = smtp.messages()
        for text in (message.get_body(["plain"]).get_content(), row["body"]):
            self.assertIn("It is paid.", text)
            self.assertNotIn("is due", text)

    def assert_distrusted(self, smtp):
        self.start(smtp.url())
        self.bill(self.customer())
        self.assert_held_back(smtp)
        self.assertEqual(smtp.logins, [])

    def test_a_server_without_starttls_gets_neither_password_nor_mail(self):
        self.assert_distrusted(self.mail_server("none"))

    def test_a_certificate_from_an_unknown_authority_is_refused(self):
        for security in ["starttls", "implicit"]:
            with self.subTest(security):
                self.assert_distrusted(self.mail_server(security, authority=trustme.CA()))

    def test_a_certificate_for_another_host_is_refused(self):
        self.assert_distrusted(self.mail_server("starttls", certified_host="other.example"))

    def test_a_wrong_password_can_be_mended_and_no_password_is_shown(self):
        smtp = self.mail_server("starttls")
        self.start(smtp.url("s3cret-but-wrong"))
        self.bill(self.customer())
        self.assert_held_back(smtp)
        shown = [self.call("GET", "/mail"), self.call("GET", "/settings")]
        with self.assertRaises(RuntimeError):
            self.server.start(self.variables(smtp.url().replace("smtp:", "imap:")))
        self.server.start(self.variables(smtp.url()))
        self.once_sent()
        self.assertNotIn("s3cret", f"{shown} {self.server.log.read_text()}")
