//! The sign-in cookie.

use axum::http::{HeaderMap, header};
use tallyhouse_core::time::SECOND_MS;
use tallyhouse_engine::access::SESSION_MS;

use crate::routing::header_text;

pub const NAME: &str = "tallyhouse_session";

pub fn token(headers: &HeaderMap) -> Option<String> {
    let cookies = headers.get_all(header::COOKIE).iter().flat_map(|value| value.as_bytes().split(|byte| *byte == b';'));
    let mut cookies = cookies.filter_map(|cookie| str::from_utf8(cookie).ok()?.trim().split_once('='));
    cookies.find(|(name, _)| *name == NAME).map(|(_, token)| token.to_owned())
}

/// A `Set-Cookie` value. With no token, it removes the cookie.
pub fn set(token: Option<&str>, request: &HeaderMap) -> String {
    let is_https = header_text(request, "origin").is_some_and(|origin| origin.starts_with("https:"))
        || header_text(request, "x-forwarded-proto") == Some("https");
    let (secure, seconds) = (if is_https { "; Secure" } else { "" }, token.map_or(0, |_| SESSION_MS / SECOND_MS));
    format!("{NAME}={}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Strict{secure}", token.unwrap_or_default())
}
