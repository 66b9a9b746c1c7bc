//! The sign-in cookie, and the guard against other sites making a browser use it.

use axum::http::{HeaderMap, header};
use tallyhouse_core::time::SECOND_MS;
use tallyhouse_engine::access::SESSION_MS;

pub const NAME: &str = "tallyhouse_session";

pub fn header_text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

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

/// Whether a browser says that a page on another origin made this request.
pub fn is_cross_origin(headers: &HeaderMap) -> bool {
    match (header_text(headers, "sec-fetch-site"), header_text(headers, "origin")) {
        (Some(site), _) => !matches!(site, "same-origin" | "none"),
        // Browsers send no Sec-Fetch-Site over plain HTTP, except to localhost.
        (None, Some(origin)) => {
            origin.split_once("://").is_none_or(|(_, host)| Some(host) != header_text(headers, "host"))
        }
        (None, None) => false,
    }
}
