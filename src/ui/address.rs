//! The address bar. Search, filters and page live there, so reload, back and a shared link work.

use std::{cell::RefCell, rc::Rc};

use leptos::prelude::*;
use leptos_router::{
    NavigateOptions,
    hooks::{use_location, use_navigate},
    location::Location,
};
use web_sys::UrlSearchParams;

type Navigate = dyn Fn(&str, NavigateOptions);

#[derive(Clone)]
struct Router {
    location: Location,
    navigate: Rc<Navigate>,
}

thread_local!(static ROUTER: RefCell<Option<Router>> = const { RefCell::new(None) });

/// Called once inside the router, so that the rest can be called from anywhere, async code too.
pub fn follow() {
    ROUTER.set(Some(Router { location: use_location(), navigate: Rc::new(use_navigate()) }));
}

fn router() -> Option<Router> {
    ROUTER.with_borrow(Clone::clone)
}

pub fn path() -> String {
    router().map(|router| router.location.pathname.get()).unwrap_or_default()
}

/// Read from the raw text, because the router's own map decodes each value twice.
fn params() -> Option<UrlSearchParams> {
    UrlSearchParams::new_with_str(&router()?.location.search.get()).ok()
}

/// Empty when absent. A view that reads it follows it.
pub fn param(name: &str) -> String {
    params().and_then(|params| params.get(name)).unwrap_or_default()
}

pub fn all_params(name: &str) -> Vec<String> {
    params().iter().flat_map(|params| params.get_all(name)).filter_map(|value| value.as_string()).collect()
}

/// Those of `names` that are set.
pub fn query(names: &[&'static str]) -> Vec<(&'static str, String)> {
    names.iter().map(|name| (*name, param(name))).filter(|(_, value)| !value.is_empty()).collect()
}

pub fn whole() -> String {
    with(&[])
}

/// This address with some parameters replaced. An empty value removes one.
pub fn with(changes: &[(&str, String)]) -> String {
    let Some(params) = params() else { return path() };
    changes.iter().for_each(|(name, _)| params.delete(name));
    changes.iter().filter(|(_, value)| !value.is_empty()).for_each(|(name, value)| params.append(name, value));
    let query = String::from(params.to_string());
    if query.is_empty() { path() } else { format!("{}?{query}", path()) }
}

fn navigate(to: &str, replace: bool) {
    if let Some(router) = router() {
        untrack(|| {
            (router.navigate)(to, NavigateOptions { replace, scroll: false, resolve: false, ..Default::default() })
        });
    }
}

pub fn go(to: &str) {
    navigate(to, false);
}

pub fn replace(to: &str) {
    navigate(to, true);
}

/// Changes filters, which starts the list again from its first page.
pub fn filter(changes: &[(&str, String)]) {
    go(&untrack(|| with(&[changes, &[("page", String::new())]].concat())));
}
