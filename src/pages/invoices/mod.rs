mod actions;
mod charges;
mod detail;
mod form;
mod list;

pub use detail::detail;
pub use form::form;
pub use list::list;
