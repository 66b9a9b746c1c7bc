mod detail;
mod form;
mod list;
mod moving;

pub use detail::detail;
pub use form::{edit, form};
pub use list::list;
use tallyhouse_core::customer::{AddressCheck, FraudFlag};

fn fraud_label(flag: FraudFlag) -> &'static str {
    match flag {
        FraudFlag::Safe => "Safe",
        FraudFlag::Suspicious => "Suspicious",
        FraudFlag::Fraudulent => "Fraudulent",
    }
}

fn check_label(check: AddressCheck) -> &'static str {
    match check {
        AddressCheck::NotValidated => "Not checked",
        AddressCheck::Valid => "Valid",
        AddressCheck::PartiallyValid => "Partly valid",
        AddressCheck::Invalid => "Invalid",
    }
}
