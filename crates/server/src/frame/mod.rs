//! `/v1`: the Frame dialect, which the console speaks too. Handlers only translate.

mod auth;
mod billing;
mod catalog;
mod error;
mod incoming;
mod payers;
mod routes;
mod session;
mod settings;
mod usage;

use std::{net::SocketAddr, sync::Arc};

use axum::{
    extract::{ConnectInfo, Request, State},
    http::header,
    response::{IntoResponse, Response},
};
use tallyhouse_api::Method;
use tallyhouse_engine::{
    Engine, Result,
    idempotency::{Answer, Keyed, in_steps, once},
};
use tallyhouse_store::Scope;

pub use self::routes::Routes;
use self::{error::ApiError, incoming::Incoming, routes::Handler};
use crate::http::App;

pub fn routes() -> Routes {
    let mut routes = Routes::default();
    for add in [session::add, settings::add, payers::add, catalog::add, usage::add, billing::add] {
        add(&mut routes);
    }
    routes
}

pub async fn handle(
    State(app): State<Arc<App>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
) -> Response {
    answer(&app, peer, request).await.unwrap_or_else(IntoResponse::into_response)
}

async fn answer(app: &App, peer: SocketAddr, request: Request) -> Result<Response, ApiError> {
    let (head, body) = request.into_parts();
    // Read before anything can be refused: a client that is still sending would miss the answer.
    let body = incoming::read_body(body).await?;
    let (route, ids) = app.frame.find(&head.method, head.uri.path())?;
    let (method, workers) = (route.method, &app.workers);
    let (queue, run): (_, Run) = match route.handler.clone() {
        Handler::Session(handler) => {
            auth::refuse_forgery(&head.headers)?;
            let incoming = Incoming::new(head, ids, &body, peer)?;
            return workers.sign_ins.run(move |engine| handler(engine, incoming)).await?;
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

    let credential = auth::Credential::of(&head)?;
    let caller = workers.reads.run(|engine| credential.check(engine)).await??;
    let work = move |engine: &Engine| -> Result<Answer, ApiError> {
        let incoming = Incoming::new(head, ids, &body, peer)?;
        let key = if method == Method::Post { incoming.idempotency_key()? } else { None };
        let keyed =
            key.map(|key| Keyed { credential: caller.credential, key: key.into(), request: incoming.canonical() });
        Ok(run(engine, caller.scope, &incoming, keyed.as_ref())?)
    };
    let answer = queue.run(work).await??;
    let replayed = answer.replayed.then_some([("idempotent-replayed", "true")]);
    Ok((replayed, json_response(answer.body)).into_response())
}

/// A handler, with the transactions that it runs in.
type Run = Box<dyn FnOnce(&Engine, Scope, &Incoming, Option<&Keyed>) -> Result<Answer> + Send>;

fn json_response(body: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], body).into_response()
}
