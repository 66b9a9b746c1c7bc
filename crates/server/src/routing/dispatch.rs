//! Running a route's handler: who asks, on which queue, and in which transactions.

use std::{net::IpAddr, sync::Arc, time::Duration};

use axum::{
    body::Body,
    http::{header, request::Parts},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use tallyhouse_api::{
    Endpoint, Method,
    event::{RecordEvent, RecordEvents},
};
use tallyhouse_engine::{
    Engine, Error, Result,
    access::Caller,
    idempotency::{Answer, Keyed, in_steps, once},
};
use tokio::sync::oneshot;

use super::{
    ApiError, Dialect, Handler, Incoming, auth, json_response,
    routes::{BooksHandler, Route, UploadHandler},
    status_code,
    stream::Source,
    upload::{self, Draining},
};
use crate::http::App;

/// A small import is answered when it is done, and a larger one while it is still running.
const WAIT_FOR_IMPORT: Duration = Duration::from_secs(2);

pub(super) struct Dispatch<'a> {
    pub app: &'a Arc<App>,
    pub dialect: &'a Dialect,
    pub route: &'a Route,
    pub head: &'a Parts,
    pub ids: Vec<String>,
    pub peer: IpAddr,
}

/// A request whose parameters are yet to be read: that can take a while, so it is done on a worker's thread.
struct Unread {
    head: Parts,
    ids: Vec<String>,
    peer: IpAddr,
    body: Bytes,
    read_params: super::ReadParams,
    idempotency_header: &'static str,
}

impl Unread {
    fn read(&self) -> Result<Incoming, ApiError> {
        Incoming::new(self.head.clone(), self.ids.clone(), &self.body, self.peer, self.read_params)
    }

    fn read_keyed(&self, caller: &Caller) -> Result<(Incoming, Option<Keyed>), ApiError> {
        let incoming = self.read()?;
        let key = if self.head.method == "POST" { incoming.idempotency_key(self.idempotency_header)? } else { None };
        let keyed = key.map(|key| Keyed {
            credential: caller.credential.clone(),
            key: key.into(),
            request: incoming.canonical(),
        });
        Ok((incoming, keyed))
    }
}

impl Dispatch<'_> {
    pub async fn run(self, body: Body) -> Result<Response, ApiError> {
        let workers = &self.app.workers;
        if let Handler::Upload(handler) = self.route.handler {
            return self.upload(handler, Draining(body)).await;
        }
        // Read before anything can be refused: a client that is still sending would miss the answer.
        let body = self.app.bodies.read(body).await?;
        if let Some(answer) = self.as_plain_usage(&body).await {
            return Ok(json_response(answer?));
        }
        let request = self.unread(body);
        if let Handler::Session(handler) = self.route.handler {
            auth::refuse_forgery(&self.head.headers)?;
            return workers.sign_ins.run(move |engine| handler(engine, request.read()?)).await?;
        }
        let caller = self.caller().await?;
        let answer = match self.route.handler.clone() {
            Handler::Books(handler) if self.route.method == Method::Get => {
                let read = move |engine: &Engine| {
                    let incoming = request.read()?;
                    Ok::<_, ApiError>(engine.read_as(&caller, |op| handler(op, &incoming))?)
                };
                Answer::fresh(workers.reads.run(read).await??)
            }
            Handler::Books(handler) => self.write(handler, caller, request).await?,
            Handler::Stepped(handler) => {
                let steps = move |engine: &Engine| {
                    let (incoming, keyed) = request.read_keyed(&caller)?;
                    Ok::<_, ApiError>(in_steps(engine, caller.scope, keyed.as_ref(), || {
                        handler(engine, &caller, &incoming)
                    })?)
                };
                workers.long_jobs.run(steps).await??
            }
            Handler::Streamed(handler) => {
                let source = Source { app: Arc::clone(self.app), caller, incoming: request.read()?, handler };
                let body = source.into_body().await?;
                let name =
                    self.head.uri.path().trim_end_matches('/').rsplit('/').next().filter(|name| name.ends_with(".csv"));
                return Ok(match name {
                    Some(name) => attachment("text/csv; charset=utf-8", name, body),
                    None => json_response(body),
                });
            }
            Handler::Pdf(handler) => {
                let (name, bytes) =
                    workers.long_jobs.run(move |engine| handler(engine, &caller, &request.ids[0])).await??;
                return Ok(attachment("application/pdf", &name, bytes.into()));
            }
            Handler::Session(_) | Handler::Upload(_) => {
                return Err(Error::Internal("a handler was passed over".into()).into());
            }
        };
        Ok(self.respond(answer))
    }

    /// Usage events from an API key, with nothing else to see to, can share their commit with others.
    async fn as_plain_usage(&self, body: &Bytes) -> Option<Result<String, ApiError>> {
        let is_usage = [RecordEvent::NAME, RecordEvents::NAME].contains(&self.route.name);
        let is_plain =
            self.head.uri.query().is_none() && !self.head.headers.contains_key(self.dialect.idempotency_header);
        let key =
            auth::authorization(self.head, "bearer").filter(|key| is_usage && is_plain && key.starts_with("sk_"))?;
        self.app.ingest.take(&self.app.workers, key, body, self.route.name == RecordEvents::NAME).await
    }

    fn unread(&self, body: Bytes) -> Unread {
        let Dialect { params: read_params, idempotency_header, .. } = *self.dialect;
        Unread {
            head: self.head.clone(),
            ids: self.ids.clone(),
            peer: self.peer,
            body,
            read_params,
            idempotency_header,
        }
    }

    fn respond(&self, Answer { body, replayed }: Answer) -> Response {
        let replayed = replayed.then_some([(self.dialect.replayed_header, "true")]);
        (status_code(self.route.status), replayed, json_response(body)).into_response()
    }

    /// Whoever is asking, if they may call this route.
    async fn caller(&self) -> Result<Caller, ApiError> {
        let credential = (self.dialect.credential)(self.head)?;
        let caller = self.app.workers.reads.run(|engine| credential.check(engine)).await??;
        match caller.grant.why_not(self.route.name, self.route.method) {
            Some(reason) => Err(Error::Forbidden(reason).into()),
            None => Ok(caller),
        }
    }

    /// A write that needs a lookup is rolled back, and run again with the finding.
    async fn write(&self, handler: BooksHandler, mut caller: Caller, request: Unread) -> Result<Answer, ApiError> {
        let (workers, request) = (&self.app.workers, Arc::new(request));
        caller.findings = Some(Vec::new());
        loop {
            let (handler, own, request) = (Arc::clone(&handler), caller.clone(), Arc::clone(&request));
            let write = move |engine: &Engine| {
                let (incoming, keyed) = request.read_keyed(&own)?;
                Ok::<_, ApiError>(engine.write_as(&own, |op| once(op, keyed.as_ref(), || handler(op, &incoming))))
            };
            match workers.writes.run(write).await?? {
                Err(Error::NeedsLookup(lookup)) => {
                    let finding = workers.lookups.run(|engine| engine.look_up(lookup)).await?;
                    caller.findings.get_or_insert_default().push(finding);
                }
                outcome => return Ok(outcome?),
            }
        }
    }

    async fn upload(self, handler: UploadHandler, body: Draining) -> Result<Response, ApiError> {
        let (caller, workers) = (self.caller().await?, &self.app.workers);
        let (incoming, keyed) = self.unread(Bytes::new()).read_keyed(&caller)?;
        let place = workers.imports.reserve()?;
        let upload = upload::receive(&self.head.headers, body, self.app.bodies.timeout).await?;
        let keyed = keyed.map(|keyed| Keyed { request: format!("{} {}", keyed.request, upload.digest), ..keyed });
        let (tell, told) = oneshot::channel();
        let (scope, own_keyed) = (caller.scope, keyed.clone());
        // The work goes on whether or not the client waits for its end.
        let mut work = tokio::spawn(place.run(move |engine| {
            let started = Box::new(move |early| drop(tell.send(early)));
            in_steps(engine, scope, own_keyed.as_ref(), || handler(engine, &caller, &incoming, upload.file, started))
        }));
        let early = told.await.ok();
        let ended = match &early {
            Some(_) => tokio::time::timeout(WAIT_FOR_IMPORT, &mut work).await.ok(),
            None => Some((&mut work).await),
        };
        let answer = match ended {
            Some(ended) => ended.map_err(|error| Error::Internal(error.to_string()))???,
            None => {
                let early = early.unwrap_or_default();
                workers.long_jobs.run(move |engine| in_steps(engine, scope, keyed.as_ref(), || Ok(early))).await??
            }
        };
        Ok(self.respond(answer))
    }
}

/// The names are the server's own, so they need no escaping.
fn attachment(content_type: &str, name: &str, body: Body) -> Response {
    let head = [
        (header::CONTENT_TYPE, content_type.to_owned()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\"")),
    ];
    (head, body).into_response()
}
