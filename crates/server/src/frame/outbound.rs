//! Charges, documents, mail and webhooks.

use tallyhouse_api::{
    charge::*,
    invoice::{GetInvoicePdf, GetMissingGlyphs},
    mail::*,
    webhook::*,
};
use tallyhouse_engine::{Engine, charges, documents, invoices, mail, webhooks};

use crate::routing::{Handler, Routes};

pub fn add(routes: &mut Routes) {
    routes.add::<ChargeInvoice>(|op, [id], _| invoices::view(op, &charges::charge_now(op, &id)?));
    routes.add::<GetStripe>(|op, [], _| charges::stripe_view(op));
    routes.add::<ConnectStripe>(|op, [], call| charges::connect_stripe(op, call.over(&op.mode())?));
    routes.add::<DisconnectStripe>(|op, [], _| charges::disconnect_stripe(op));

    routes.insert::<GetInvoicePdf>(Handler::Pdf(Engine::invoice_pdf));
    routes.add::<GetMissingGlyphs>(|op, [id], _| documents::missing_glyphs(op, &id));
    routes.add::<SendInvoice>(|op, [id], _| mail::send_invoice(op, &id));
    routes.add::<ListMail>(|op, [], call| call.list(|query| mail::list(op, query)));
    routes.add::<ResendMail>(|op, [id], _| mail::resend(op, &id));

    routes.add::<CreateWebhook>(|op, [], call| webhooks::create(op, call.over(&None)?));
    routes.add::<UpdateWebhook>(|op, [id], call| {
        let webhook = webhooks::find(op, &id)?;
        webhooks::update(op, &webhook, call.over(&Some(webhooks::view(op, &webhook)?))?)
    });
    routes.add::<GetWebhook>(|op, [id], _| webhooks::view(op, &webhooks::find(op, &id)?));
    routes.add::<ListWebhooks>(|op, [], call| call.list(|query| webhooks::list(op, query.paging)));
    routes.add::<DeleteWebhook>(|op, [id], _| webhooks::delete(op, webhooks::find(op, &id)?));
    routes.add::<RotateWebhookSecret>(|op, [id], _| webhooks::rotate_secret(op, webhooks::find(op, &id)?));
    routes.add::<ListDeliveries>(|op, [id], call| {
        call.list(|query| webhooks::list_deliveries(op, &webhooks::find(op, &id)?, query))
    });
    routes.add::<ResendDelivery>(|op, [id, delivery_id], _| {
        webhooks::resend(op, &webhooks::find(op, &id)?, &delivery_id)
    });
}
