//! The details that only a customer has.

use serde::{Deserialize, Serialize};

keywords! {
    /// Avalara's category for a buyer that is exempt in the US or Canada.
    EntityCode {
        A = "a", B = "b", C = "c", D = "d", E = "e", F = "f", G = "g", H = "h", I = "i", J = "j", K = "k", L = "l",
        N = "n", P = "p", Q = "q", R = "r", Med1 = "med1", Med2 = "med2",
    }
}

keywords! {
    FraudFlag { Safe = "safe", Suspicious = "suspicious", Fraudulent = "fraudulent" }
}

keywords! {
    AddressCheck { NotValidated = "not_validated", Valid = "valid", PartiallyValid = "partially_valid", Invalid = "invalid" }
}

/// Who a billing address is for, and the parts of it that `Address` has no place for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Addressee {
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub company: Option<String>,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub line_3: Option<String>,
    /// Kept only outside the US and Canada, where it cannot be told from the state.
    pub state_code: Option<String>,
    pub validation_status: AddressCheck,
}

impl Addressee {
    pub fn if_any(self) -> Option<Self> {
        (self != Self::default()).then_some(self)
    }
}

/// A customer's optional fields that need nothing but their own rule, each with the type that it is kept
/// as and the type that parses it. The column, the API's field, its parser and the copying between them
/// are all made from this list, by the macro that it is handed to.
#[macro_export]
macro_rules! with_plain_customer_fields {
    ($then:ident) => {
        $then! {
            first_name: String = Name,
            last_name: String = Name,
            company: String = Name,
            email: String = Email,
            phone: String = Reference,
            description: String = Note,
            external_id: String = Reference,
            tax_id: String = Reference,
            exempt_number: String = Reference,
            entity_code: EntityCode = EntityCode,
            locale: String = Text<50>,
            preferred_currency: Currency = Currency,
            fraud_flag: FraudFlag = FraudFlag,
            invoice_notes: String = Note,
        }
    };
}

/// A contact's fields besides its id and its email: the optional texts, each with its greatest length, and
/// the flags. It is used as [`with_plain_customer_fields!`] is, and for Chargebee's object too.
#[macro_export]
macro_rules! with_plain_contact_fields {
    ($then:ident) => {
        $then! {
            texts { first_name: 150, last_name: 150, phone: 50, label: 50 }
            flags { enabled, send_account_email, send_billing_email }
        }
    };
}
