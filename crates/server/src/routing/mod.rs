//! From a request to its handler and back, in the same way for every dialect.

pub mod auth;
mod error;
mod incoming;
pub mod openapi;
mod routes;
mod stream;

use std::{net::SocketAddr, sync::Arc};

use axum::{
    extract::Request,
    http::{StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use schemars::{Schema, SchemaGenerator};
use serde_json::{Map, Value};
use tallyhouse_api::{ErrorBody, Method};
use tallyhouse_engine::{
    Engine, Result,
    idempotency::{Answer, Keyed, in_steps, once},
};
use tallyhouse_store::Scope;

pub use self::{
    error::ApiError,
    incoming::{Incoming, params_from_json_or_form},
    routes::{Call, Handler, Routes, to_json},
    stream::Chunk,
};
use crate::http::App;

/// All that sets one API apart from the others.
pub struct Dialect {
    pub name: &'static str,
    pub prefix: &'static str,
    pub routes: Routes,
    pub credential: fn(&Parts) -> Result<auth::Credential>,
    pub params: ReadParams,
    /// Whether its clients send forms rather than JSON.
    pub takes_forms: bool,
    pub idempotency_header: &'static str,
    pub replayed_header: &'static str,
    /// The status and the body that a refusal has in this dialect.
    pub error: fn(&Parts, ErrorBody) -> (u16, Value),
    pub error_schema: fn(&mut SchemaGenerator) -> Schema,
}

pub type ReadParams = fn(&Parts, &[u8]) -> Result<Map<String, Value>, String>;

/// A handler, with the transactions that it runs in.
type Run = Box<dyn FnOnce(&Engine, Scope, &Incoming, Option<&Keyed>) -> Result<Answer> + Send>;

impl Dialect {
    pub fn owns(&self, path: &str) -> bool {
        path.strip_prefix(self.prefix).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    pub async fn handle(&self, app: &Arc<App>, peer: SocketAddr, request: Request) -> Response {
        let (head, body) = request.into_parts();
        // Read before anything can be refused: a client that is still sending would miss the answer.
        let answer = async { self.answer(app, peer, head.clone(), incoming::read_body(body).await?).await };
        answer.await.unwrap_or_else(|ApiError { body, retry_after_seconds }| {
            let (status, body) = (self.error)(&head, body);
            let retry_after = retry_after_seconds.map(|seconds| [(header::RETRY_AFTER, seconds.to_string())]);
            (status_code(status), retry_after, json_response(body.to_string())).into_response()
        })
    }

    async fn answer(&self, app: &Arc<App>, peer: SocketAddr, head: Parts, body: Vec<u8>) -> Result<Response, ApiError> {
        let (route, ids) = self.routes.find(&head.method, head.uri.path())?;
        let (method, workers, read_params) = (route.method, &app.workers, self.params);
        let credential = (self.credential)(&head);
        let caller = async || Ok::<_, ApiError>(workers.reads.run(|engine| credential?.check(engine)).await??);

        let (queue, run): (_, Run) = match route.handler.clone() {
            Handler::Session(handler) => {
                auth::refuse_forgery(&head.headers)?;
                let incoming = Incoming::new(head, ids, &body, peer, read_params)?;
                return workers.sign_ins.run(move |engine| handler(engine, incoming)).await?;
            }
            Handler::Streamed(handler) => {
                return stream::respond(Arc::clone(app), caller().await?.scope, handler).await;
            }
            Handler::Books(handler) if method == Method::Get => (
                &workers.reads,
                Box::new(move |engine, scope, incoming, _| {
                    engine.read(scope, |op| handler(op, incoming)).map(Answer::fresh)
                }),
            ),
            Handler::Books(handler) => (
                &workers.writes,
                Box::new(move |engine, scope, incoming, keyed| {
                    engine.write(scope, |op| once(op, keyed, || handler(op, incoming)))
                }),
            ),
            Handler::Stepped(handler) => (
                &workers.long_jobs,
                Box::new(move |engine, scope, incoming, keyed| {
                    in_steps(engine, scope, keyed, || handler(engine, scope, incoming))
                }),
            ),
        };

        let (caller, idempotency_header) = (caller().await?, self.idempotency_header);
        let work = move |engine: &Engine| -> Result<Answer, ApiError> {
            let incoming = Incoming::new(head, ids, &body, peer, read_params)?;
            let key = if method == Method::Post { incoming.idempotency_key(idempotency_header)? } else { None };
            let keyed =
                key.map(|key| Keyed { credential: caller.credential, key: key.into(), request: incoming.canonical() });
            Ok(run(engine, caller.scope, &incoming, keyed.as_ref())?)
        };
        let answer = queue.run(work).await??;
        let replayed = answer.replayed.then_some([(self.replayed_header, "true")]);
        Ok((status_code(route.status), replayed, json_response(answer.body)).into_response())
    }
}

fn status_code(status: u16) -> StatusCode {
    StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

pub fn json_response(body: impl Into<axum::body::Body>) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], body.into()).into_response()
}
