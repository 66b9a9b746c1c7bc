//! The Tallyhouse console: an ordinary `/v1` client, with no privileges of its own.

/// A list of views of any type: the cells of a row, or the parts of a page.
macro_rules! views {
    ($($view:expr),* $(,)?) => {
        vec![$(leptos::prelude::IntoAny::into_any(leptos::prelude::IntoRender::into_render($view))),*]
    };
}

mod api;
mod app;
mod frame;
mod intl;
mod pages;
mod parts;
mod paths;
mod permit;
mod routes;
mod shell;
mod ui;
mod workspace;

fn main() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(app::app);
}
