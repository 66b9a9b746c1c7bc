use tallyhouse_core::{
    address::Address,
    metadata::Metadata,
    money::Money,
    payer::{AccountType, PayerKind, PayerStatus},
    time::{Date, Instant, Range},
};

use crate::{Books, Key, Page, Result, Window, fold, search::fold_all};

record! {
    /// A customer or an account.
    pub struct Payer in "payers" {
        pub kind: PayerKind,
        pub id: String,
        pub status: PayerStatus,
        pub deleted: Option<Instant>,
        pub created: Instant,
        pub updated: Instant,
        /// Rises with every write.
        pub version: i64,
        pub account_type: Option<AccountType>,
        pub name: Option<String>,
        pub first_name: Option<String>,
        pub last_name: Option<String>,
        pub company: Option<String>,
        pub email: Option<String>,
        pub phone: Option<String>,
        pub external_id: Option<String>,
        pub date_of_birth: Option<Date>,
        pub ssn_sealed: Option<String>,
        pub billing_address: Option<Address>,
        pub shipping_address: Option<Address>,
        pub tax_id: Option<String>,
        pub tax_exempt: bool,
        pub exempt_number: Option<String>,
        pub net_term_days: i64,
        pub threshold: Option<Money>,
        pub description: Option<String>,
        pub invoice_notes: Option<String>,
        pub metadata: Metadata,
    }
    derived {
        name_folded: |payer| payer.name.as_deref().map(fold),
        email_folded: |payer| payer.email.as_deref().map(fold),
        phone_folded: |payer| payer.phone.as_deref().map(fold),
        search_folded: |payer| {
            let [name, email, phone, external_id] =
                [&payer.name, &payer.email, &payer.phone, &payer.external_id].map(Option::as_deref);
            fold_all(&[name, email, phone, external_id])
        },
    }
}

impl Payer {
    pub fn blank(key: Key<Self>, kind: PayerKind, id: String, now: Instant) -> Self {
        Self {
            key,
            kind,
            id,
            status: PayerStatus::Active,
            deleted: None,
            created: now,
            updated: now,
            version: 0,
            account_type: None,
            name: None,
            first_name: None,
            last_name: None,
            company: None,
            email: None,
            phone: None,
            external_id: None,
            date_of_birth: None,
            ssn_sealed: None,
            billing_address: None,
            shipping_address: None,
            tax_id: None,
            tax_exempt: false,
            exempt_number: None,
            net_term_days: 0,
            threshold: None,
            description: None,
            invoice_notes: None,
            metadata: Metadata::default(),
        }
    }

    /// What to call it on a page or an invoice.
    pub fn label(&self) -> &str {
        self.name.as_deref().or(self.email.as_deref()).unwrap_or(&self.id)
    }
}

pub struct PayerSearch<'a> {
    /// Part of any searchable field, or a whole id.
    pub anywhere: Option<&'a str>,
    pub name: Option<&'a str>,
    pub email: Option<&'a str>,
    pub phone: Option<&'a str>,
    pub status: Option<PayerStatus>,
    pub created: Range,
}

impl Books<'_> {
    /// Deleted ones too. A customer also answers to `cust_` and its id, unless another has just that id.
    pub fn payer(self, kind: PayerKind, id: &str) -> Result<Option<Payer>> {
        let with_id = |id| self.select().is("kind", kind).is("id", id).first();
        match (with_id(id)?, id.strip_prefix("cust_")) {
            (None, Some(bare_id)) if kind == PayerKind::Customer => with_id(bare_id),
            (exact, _) => Ok(exact),
        }
    }

    pub fn payers(self, kind: PayerKind, search: &PayerSearch, window: Window) -> Result<Page<Payer>> {
        let by_id = search.anywhere.map(|id| self.payer(kind, id)).transpose()?.flatten();
        self.select()
            .is("kind", kind)
            .and("deleted IS NULL", &[])
            .maybe("seq", by_id.as_ref().map(|payer| payer.key))
            .containing("search_folded", search.anywhere.filter(|_| by_id.is_none()))
            .containing("name_folded", search.name)
            .containing("email_folded", search.email)
            .containing("phone_folded", search.phone)
            .maybe("status", search.status)
            .within("created", search.created)
            .newest_first(window)
    }
}
