//! The console's files, which a release binary holds inside it.

use axum::{
    http::{HeaderMap, Method, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};

#[derive(rust_embed::Embed)]
#[folder = "../../dist"]
#[allow_missing = true]
struct Files;

/// Trunk puts a hash of the content in these files' names.
const HASHED: [&str; 2] = ["tallyhouse-console-", "console-"];

pub async fn serve(method: Method, uri: Uri, headers: HeaderMap) -> Response {
    let path = uri.path().trim_start_matches('/');
    if !matches!(method, Method::GET | Method::HEAD) || path.starts_with("api/") {
        return (StatusCode::NOT_FOUND, "Not found.\n").into_response();
    }
    // Any other address is one of the console's pages, unless it looks like a file of its own.
    let is_file = !path.contains('/') && path.contains('.');
    let name = if is_file { path } else { "index.html" };
    let Some(file) = Files::get(name) else {
        let why =
            if is_file { "Not found.\n" } else { "This binary was built without the console. Run scripts/build.\n" };
        return (StatusCode::NOT_FOUND, why).into_response();
    };

    let is_hashed = HASHED.iter().any(|prefix| name.starts_with(prefix));
    let caching = if is_hashed { "public, max-age=31536000, immutable" } else { "no-cache" };
    let head = [
        (header::CONTENT_TYPE, file.metadata.mimetype().to_owned()),
        (header::CACHE_CONTROL, caching.to_owned()),
        (header::VARY, "accept-encoding".to_owned()),
    ];
    let accepted = headers.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok()).unwrap_or_default();
    for (encoding, suffix) in [("br", "br"), ("gzip", "gz")] {
        if accepted.split(',').any(|offer| offer.trim() == encoding)
            && let Some(compressed) = Files::get(&format!("{name}.{suffix}"))
        {
            return (head, [(header::CONTENT_ENCODING, encoding)], compressed.data).into_response();
        }
    }
    (head, file.data).into_response()
}
