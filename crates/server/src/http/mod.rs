//! HTTP that no dialect owns: the listener, the console's files, and reading parameters.

mod console;
pub mod cookie;
mod embed;
pub mod params;
pub mod workers;

use std::{
    net::SocketAddr,
    sync::{Arc, OnceLock},
};

use anyhow::Context;
use axum::{
    Router,
    extract::{ConnectInfo, Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::map_response,
    response::Response,
    routing::get,
};
use tallyhouse_engine::Engine;
use tokio::net::TcpListener;

use self::workers::Workers;
use crate::{
    background, chargebee, frame, lumen,
    routing::{Dialect, json_response, openapi},
};

const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub struct App {
    pub workers: Workers,
    dialects: [Dialect; 3],
    trusts_proxy: bool,
}

pub fn serve(engine: Engine, listen: SocketAddr, trusts_proxy: bool) -> anyhow::Result<()> {
    // Held out here too, because PostgreSQL connections cannot be closed from inside the runtime.
    let engine = Arc::new(engine);
    let dialects = [frame::dialect(), lumen::dialect(), chargebee::dialect()];
    let app = Arc::new(App { workers: Workers::new(Arc::clone(&engine)), dialects, trusts_proxy });
    let router = Router::new()
        .route("/healthz", get(health))
        .route("/openapi.json", get(describe))
        .route("/embed/{id}", get(embed::frame))
        .route("/embed/{id}/check", get(embed::check))
        .fallback(dispatch)
        .layer(map_response(harden))
        .with_state(app);

    let runtime = tokio::runtime::Runtime::new()?;
    let listener = runtime.block_on(TcpListener::bind(listen)).with_context(|| format!("cannot listen on {listen}"))?;
    tracing::info!("listening on http://{}", listener.local_addr()?);
    let service = router.into_make_service_with_connect_info::<SocketAddr>();
    let serve = async { axum::serve(listener, service).with_graceful_shutdown(stop_signal()).await };
    Ok(background::beside(&engine, || runtime.block_on(serve))?)
}

async fn dispatch(
    State(app): State<Arc<App>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
) -> Response {
    // The last entry is the proxy's own word. Those before it are the client's.
    let forwarded = request.headers().get_all("x-forwarded-for").iter().next_back().filter(|_| app.trusts_proxy);
    let peer =
        forwarded.and_then(|list| list.to_str().ok()?.rsplit(',').next()?.trim().parse().ok()).unwrap_or(peer.ip());
    match app.dialects.iter().find(|dialect| dialect.owns(request.uri().path())) {
        Some(dialect) => dialect.handle(&app, peer, request).await,
        None => console::serve(request.method(), request.uri(), request.headers()),
    }
}

async fn describe(State(app): State<Arc<App>>) -> Response {
    static DOCUMENT: OnceLock<String> = OnceLock::new();
    json_response(DOCUMENT.get_or_init(|| openapi::document(&app.dialects).to_string()).as_str())
}

async fn health(State(app): State<Arc<App>>) -> (StatusCode, &'static str) {
    match app.workers.reads.run(Engine::check_health).await {
        Ok(Ok(())) => (StatusCode::OK, "ok\n"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "the database does not answer\n"),
    }
}

async fn harden(mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(CONTENT_SECURITY_POLICY));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    response
}

async fn stop_signal() {
    #[cfg(unix)]
    if let Ok(mut terminate) = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate()) {
        return tokio::select! { _ = terminate.recv() => (), _ = tokio::signal::ctrl_c() => () };
    }
    drop(tokio::signal::ctrl_c().await);
}
