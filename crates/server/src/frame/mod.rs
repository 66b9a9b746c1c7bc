//! `/v1`: the Frame dialect, which the console speaks too. Handlers only translate.

mod auth;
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
    Engine,
    access::Caller,
    idempotency::{self, Answer, Keyed},
};

pub use self::routes::Routes;
use self::{
    error::ApiError,
    incoming::Incoming,
    routes::{BooksHandler, Handler},
};
use crate::http::App;

pub fn routes() -> Routes {
    let mut routes = Routes::default();
    for add in [session::add, settings::add, payers::add, catalog::add, usage::add] {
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
    match route.handler.clone() {
        Handler::Session(handler) => {
            auth::refuse_forgery(&head.headers)?;
            let incoming = Incoming::new(head, ids, &body, peer)?;
            app.workers.sign_ins.run(move |engine| handler(engine, incoming)).await?
        }
        Handler::Books(handler) => {
            let credential = auth::Credential::of(&head)?;
            let caller = app.workers.reads.run(|engine| credential.check(engine)).await??;
            let method = route.method;
            let queue = if method == Method::Get { &app.workers.reads } else { &app.workers.writes };
            let work =
                move |engine: &Engine| run(engine, &caller, method, &handler, &Incoming::new(head, ids, &body, peer)?);
            let answer = queue.run(work).await??;
            let replayed = answer.replayed.then_some([("idempotent-replayed", "true")]);
            Ok((replayed, json_response(answer.body)).into_response())
        }
    }
}

/// One request is one transaction.
fn run(
    engine: &Engine,
    caller: &Caller,
    method: Method,
    handler: &BooksHandler,
    incoming: &Incoming,
) -> Result<Answer, ApiError> {
    let fresh = |body| Answer { body, replayed: false };
    let key = if method == Method::Post { incoming.idempotency_key()? } else { None };
    Ok(match (method, key) {
        (Method::Get, _) => fresh(engine.read(caller.scope, |op| handler(op, incoming))?),
        (_, None) => fresh(engine.write(caller.scope, |op| handler(op, incoming))?),
        (_, Some(key)) => {
            let keyed = Keyed { credential: &caller.credential, key: &key, request: &incoming.canonical() };
            engine.write(caller.scope, |op| idempotency::once(op, &keyed, || handler(op, incoming)))?
        }
    })
}

fn json_response(body: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], body).into_response()
}
