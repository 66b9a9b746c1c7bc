use serde_json::Value;
use tallyhouse_core::{
    address::Address,
    metadata::Metadata,
    money::Money,
    payer::PayerStatus,
    text::{Email, Name, Note, REQUIRED, Reference, Ssn},
    time::Date,
};

use crate::{
    Deleted, Fields, List, NoParams, Paged, Request, Whole,
    payer::{Commitments, PayerFilter, Retrieved},
};

endpoints! {
    CreateCustomer: Post "/v1/customers", CustomerDraft => Customer;
    UpdateCustomer: Patch "/v1/customers/{id}", CustomerDraft => Customer;
    GetCustomer: Get "/v1/customers/{id}", NoParams => Retrieved<Customer>;
    ListCustomers: Get "/v1/customers", Paged<PayerFilter> => List<Customer>;
    SearchCustomers: Get "/v1/customers/search", Paged<PayerFilter> => List<Customer>;
    DeleteCustomer: Delete "/v1/customers/{id}", NoParams => Deleted;
    GetCustomerCommitments: Get "/v1/customers/{id}/commitments", NoParams => Commitments;
    BlockCustomer: Post "/v1/customers/{id}/block", NoParams => Customer;
    UnblockCustomer: Post "/v1/customers/{id}/unblock", NoParams => Customer;
}

/// Days to pay an invoice.
pub type NetTerms = Whole<0, 3650>;

objects! {
    pub struct Customer {
        pub id: String,
        pub object: String,
        pub name: Option<String>,
        pub email: Option<String>,
        pub phone: Option<String>,
        pub description: Option<String>,
        pub status: PayerStatus,
        pub date_of_birth: Option<Date>,
        pub ssn_on_file: bool,
        pub billing_address: Option<Address>,
        pub shipping_address: Option<Address>,
        pub tax_id: Option<String>,
        pub tax_exempt: bool,
        pub exempt_number: Option<String>,
        pub net_term_days: i64,
        pub invoice_notes: Option<String>,
        /// Null leaves the merchant's threshold in force.
        pub threshold_amount_cents: Option<Money>,
        pub payment_methods: Vec<Value>,
        pub metadata: Metadata,
        pub livemode: bool,
        pub created: i64,
        pub updated: i64,
    }
}

/// A customer's fields as they will be once the request is applied.
pub struct CustomerDraft {
    pub name: Option<String>,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub description: Option<String>,
    pub date_of_birth: Option<Date>,
    /// None keeps the one on file.
    pub new_ssn: Option<Ssn>,
    pub billing_address: Option<Address>,
    pub shipping_address: Option<Address>,
    pub tax_id: Option<String>,
    pub tax_exempt: bool,
    pub exempt_number: Option<String>,
    pub net_term_days: i64,
    pub invoice_notes: Option<String>,
    pub threshold: Option<Money>,
    pub metadata: Metadata,
}

impl Request for CustomerDraft {
    type Current = Option<Customer>;
    fn read(f: &mut Fields, current: &Option<Customer>) -> Option<Self> {
        let current = current.as_ref();
        let kept = |field: fn(&Customer) -> &Option<String>| current.and_then(|customer| field(customer).clone());
        let old_birth_date = current.and_then(|customer| customer.date_of_birth);
        let new_birth_date = f.value("date_of_birth").and_then(|value| {
            let today = f.context.today();
            f.check("date_of_birth", crate::param::text(value).and_then(|text| Date::parse_birth_date(text, today)))
        });

        let draft = Self {
            name: f.over::<Name, _>("name", kept(|c| &c.name)),
            email: f.over::<Email, _>("email", kept(|c| &c.email)),
            phone: f.over::<Reference, _>("phone", kept(|c| &c.phone)),
            description: f.over::<Note, _>("description", kept(|c| &c.description)),
            date_of_birth: new_birth_date.or(old_birth_date),
            new_ssn: f.optional("ssn"),
            billing_address: f.address("billing_address", current.and_then(|c| c.billing_address.clone())),
            shipping_address: f.address("shipping_address", current.and_then(|c| c.shipping_address.clone())),
            tax_id: f.over::<Reference, _>("tax_id", kept(|c| &c.tax_id)),
            tax_exempt: f.over::<bool, _>("tax_exempt", current.map(|c| c.tax_exempt)).unwrap_or(false),
            exempt_number: f.over::<Reference, _>("exempt_number", kept(|c| &c.exempt_number)),
            net_term_days: f.over::<NetTerms, _>("net_term_days", current.map(|c| c.net_term_days)).unwrap_or(0),
            invoice_notes: f.over::<Note, _>("invoice_notes", kept(|c| &c.invoice_notes)),
            threshold: f.over::<Money, _>("threshold_amount_cents", current.and_then(|c| c.threshold_amount_cents)),
            metadata: f.metadata(current.map(|c| c.metadata.clone()).unwrap_or_default()),
        };

        // A customer that came without a name or an email can be edited without giving one.
        if current.is_none_or(|customer| customer.name.is_some()) {
            f.demand("name", draft.name.as_ref(), REQUIRED);
        }
        if current.is_none_or(|customer| customer.email.is_some()) {
            f.demand("email", draft.email.as_ref(), REQUIRED);
        }
        if f.is_cleared("ssn") && current.is_some_and(|customer| customer.ssn_on_file) {
            f.refuse("ssn", "An SSN can be changed but not removed.");
        }
        if f.is_cleared("date_of_birth") && old_birth_date.is_some() {
            f.refuse("date_of_birth", "A date of birth can be changed but not removed.");
        }
        Some(draft)
    }
}
