//! The only code that speaks HTTP. Every call takes its method, path and types from an endpoint.

mod load;

use std::{cell::Cell, pin::Pin};

use gloo_net::http::RequestBuilder;
use leptos::prelude::*;
pub use load::{Load, Status, load, load_once};
use serde_json::Value;
use tallyhouse_api::{Endpoint, ErrorBody, FieldErrors, IDEMPOTENCY_HEADER, MODE_HEADER, Method, session::Mode};
use tallyhouse_core::Keyword;

const TIMEOUT_MS: u32 = 60_000;

thread_local! {
    static MODE: Cell<Mode> = const { Cell::new(Mode::Sandbox) };
    /// Fires after every write, so that whatever is on the page is read again.
    static WROTE: ArcTrigger = ArcTrigger::new();
    static LAPSED: ArcRwSignal<bool> = ArcRwSignal::new(false);
}

pub type Pending<T> = Pin<Box<dyn Future<Output = Result<T, ApiError>>>>;
pub type Query = Vec<(&'static str, String)>;

#[derive(Clone, Debug, PartialEq)]
pub struct ApiError {
    /// 0 when no answer came.
    pub status: u16,
    pub message: String,
    pub fields: FieldErrors,
}

impl ApiError {
    fn plain(status: u16, message: &str) -> Self {
        Self { status, message: message.to_owned(), fields: FieldErrors::default() }
    }

    fn unreachable() -> Self {
        Self::plain(0, "The server cannot be reached. Check your connection and try again.")
    }

    fn from_answer(status: u16, text: &str) -> Self {
        match serde_json::from_str::<ErrorBody>(text) {
            Ok(body) if body.code == "idempotency_key_reused" => Self::plain(
                status,
                "An earlier attempt was saved after all, without your latest changes. Open that record to see it.",
            ),
            Ok(body) => Self { status, message: body.message, fields: body.errors },
            // A proxy answered in the server's place.
            Err(_) => Self::unreachable(),
        }
    }
}

/// The mode is sent with each request, so two tabs can be in different ones.
pub fn use_mode(mode: Mode) {
    MODE.set(mode);
}

pub fn mode() -> Mode {
    MODE.get()
}

/// True from when the server refuses the sign-in until the user has signed in again.
pub fn lapsed() -> ArcRwSignal<bool> {
    LAPSED.with(Clone::clone)
}

pub fn get<E: Endpoint>(ids: E::Ids, query: Query) -> Pending<E::Response> {
    call::<E>(&ids, &query, None, None)
}

/// `params` are those that a form has just checked with the endpoint's own parser.
pub fn send<E: Endpoint>(ids: &E::Ids, params: &Value, idempotency_key: Option<&str>) -> Pending<E::Response> {
    call::<E>(ids, &[], Some(params), idempotency_key)
}

fn call<E: Endpoint>(
    ids: &E::Ids,
    query: &[(&str, String)],
    body: Option<&Value>,
    key: Option<&str>,
) -> Pending<E::Response> {
    let answer =
        exchange(E::METHOD, url(E::PATH, ids.as_ref(), query), body.map(Value::to_string), key.map(str::to_owned));
    Box::pin(async move {
        let unreadable = |_| ApiError::plain(0, "The server's answer could not be read. Reload the page.");
        serde_json::from_str(&answer.await?).map_err(unreadable)
    })
}

fn url(template: &str, ids: &[String], query: &[(&str, String)]) -> String {
    let mut ids = ids.iter();
    let fill = |segment: &str| match segment.starts_with('{').then(|| ids.next()).flatten() {
        Some(id) => crate::paths::encode(id),
        None => segment.to_owned(),
    };
    crate::paths::with_query(&template.split('/').map(fill).collect::<Vec<_>>().join("/"), query)
}

fn exchange(method: Method, url: String, body: Option<String>, key: Option<String>) -> Pending<String> {
    Box::pin(async move {
        let mut request = RequestBuilder::new(&url)
            .method(method.word().parse().unwrap_or_default())
            .header(MODE_HEADER, MODE.get().word())
            .abort_signal(Some(&web_sys::AbortSignal::timeout_with_u32(TIMEOUT_MS)));
        if let Some(key) = key {
            request = request.header(IDEMPOTENCY_HEADER, &key);
        }
        let request = match body {
            Some(body) => request.header("content-type", "application/json").body(body),
            None => request.build(),
        };
        let response =
            request.map_err(|_| ApiError::unreachable())?.send().await.map_err(|_| ApiError::unreachable())?;
        let text = response.text().await.map_err(|_| ApiError::unreachable())?;
        match response.status() {
            200 => {
                if method != Method::Get {
                    WROTE.with(Notify::notify);
                }
                Ok(text)
            }
            401 if url != tallyhouse_api::session::SignIn::PATH || method == Method::Patch => {
                lapsed().set(true);
                Err(ApiError::plain(401, "Your sign-in had ended, so this did not go through. Try again."))
            }
            status => Err(ApiError::from_answer(status, &text)),
        }
    })
}
