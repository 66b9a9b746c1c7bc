mod detail;
mod form;
mod list;

pub use detail::detail;
pub use form::{edit, form};
pub use list::list;
use tallyhouse_core::payer::AccountType;

fn type_label(account_type: AccountType) -> &'static str {
    match account_type {
        AccountType::Individual => "Individual",
        AccountType::Business => "Business",
    }
}
