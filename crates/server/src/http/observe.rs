//! What an operator can see: a request's id, its line in the log, and the metrics.

use std::time::{Duration, Instant};

use axum::{
    extract::Request,
    http::{HeaderName, HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use prometheus::{HistogramOpts, HistogramVec, IntCounterVec, IntGaugeVec, Opts, Registry, TextEncoder};
use tallyhouse_engine::Engine;

use super::App;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const SLOW: Duration = Duration::from_secs(5);

/// Put on a response by whoever knows it.
#[derive(Clone)]
pub struct Handled {
    /// The path as it is declared. The real one can hold ids, and the query an SSN, so neither is logged.
    pub route: &'static str,
    /// Of a failure of the server's.
    pub cause: Option<String>,
}

pub struct Observer {
    logs_every_request: bool,
    registry: Registry,
    requests: IntCounterVec,
    seconds: HistogramVec,
}

/// A request that has begun.
pub struct Watch {
    id: HeaderValue,
    method: &'static str,
    began: Instant,
}

impl Watch {
    pub fn of(request: &Request) -> Self {
        let is_plain = |id: &&HeaderValue| {
            (1..=64).contains(&id.len())
                && id.as_bytes().iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte))
        };
        let own = || {
            HeaderValue::try_from(format!("req_{:016x}", fastrand::u64(..))).unwrap_or(HeaderValue::from_static("req"))
        };
        let method = match *request.method() {
            Method::GET => "GET",
            Method::POST => "POST",
            Method::PATCH => "PATCH",
            Method::DELETE => "DELETE",
            _ => "other",
        };
        Self {
            id: request.headers().get(REQUEST_ID).filter(is_plain).cloned().unwrap_or_else(own),
            method,
            began: Instant::now(),
        }
    }
}

impl Observer {
    pub fn new(logs_every_request: bool) -> prometheus::Result<Self> {
        let requests = IntCounterVec::new(
            Opts::new("tallyhouse_requests_total", "Requests answered"),
            &["route", "method", "status"],
        )?;
        let seconds = HistogramVec::new(
            HistogramOpts::new("tallyhouse_request_seconds", "Time until an answer began"),
            &["route"],
        )?;
        let registry = Registry::new();
        registry.register(Box::new(requests.clone()))?;
        registry.register(Box::new(seconds.clone()))?;
        Ok(Self { logs_every_request, registry, requests, seconds })
    }

    pub fn finish(&self, Watch { id, method, began }: Watch, response: &mut Response) {
        let Handled { route, cause } =
            response.extensions_mut().remove().unwrap_or(Handled { route: "other", cause: None });
        let (code, took) = (response.status(), began.elapsed());
        self.requests.with_label_values(&[route, method, code.as_str()]).inc();
        self.seconds.with_label_values(&[route]).observe(took.as_secs_f64());
        let (request_id, status, ms) = (id.to_str().unwrap_or_default(), code.as_u16(), took.as_millis() as u64);
        if code.is_server_error() {
            tracing::error!(request_id, method, route, status, ms, cause, "request failed");
        } else if took > SLOW {
            tracing::warn!(request_id, method, route, status, ms, "slow request");
        } else if self.logs_every_request {
            tracing::info!(request_id, method, route, status, ms, "request");
        }
        response.headers_mut().insert(REQUEST_ID, id);
    }
}

/// All that is served on the metrics' own port.
pub async fn metrics(app: &App, path: &str) -> Response {
    if path != "/metrics" {
        return (StatusCode::NOT_FOUND, "Not found.\n").into_response();
    }
    match gather(app).await {
        Ok(text) => ([(header::CONTENT_TYPE, prometheus::TEXT_FORMAT)], text).into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

async fn gather(app: &App) -> prometheus::Result<String> {
    let readings = Registry::new();
    let gauge = |name: &str, help: &str, label: &[&str], values: Vec<(&str, i64)>| {
        let gauge = IntGaugeVec::new(Opts::new(name, help), label)?;
        values.into_iter().for_each(|(which, value)| gauge.with_label_values(&[which][..label.len()]).set(value));
        readings.register(Box::new(gauge))
    };
    let queues = app.workers.lengths().into_iter().chain([("ingest", app.ingest.length())]);
    gauge(
        "tallyhouse_queue_length",
        "Requests running or waiting",
        &["queue"],
        queues.map(|(queue, length)| (queue, length as i64)).collect(),
    )?;
    // With the database down, the rest are still worth having.
    if let Ok(Ok(backlog)) = app.workers.reads.run(Engine::backlog).await {
        gauge("tallyhouse_errands", "Charges, mail and the like that are yet to be done", &["kind"], backlog.errands)?;
        gauge("tallyhouse_failed_jobs", "Scheduled billing that is failing", &[], vec![("", backlog.failed_jobs)])?;
    }
    gauge(
        "process_resident_memory_bytes",
        "Resident memory",
        &[],
        Vec::from_iter(resident_bytes().map(|bytes| ("", bytes))),
    )?;
    TextEncoder::new().encode_to_string(&[app.observer.registry.gather(), readings.gather()].concat())
}

/// On Linux only.
fn resident_bytes() -> Option<i64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?;
    kilobytes.parse().ok().map(|kilobytes: i64| kilobytes * 1024)
}
