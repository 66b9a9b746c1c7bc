mod detail;
mod form;
mod list;

pub use detail::detail;
pub use form::{edit, form};
pub use list::list;
