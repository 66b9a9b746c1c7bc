//! An answer too long to hold. Each chunk is read in a short transaction of its own, and only when
//! the client has taken the one before.

use std::{io, sync::Arc};

use axum::{body::Body, response::Response};
use futures_util::{StreamExt, stream};
use tallyhouse_engine::{Op, Result};
use tallyhouse_store::{Cursor, Scope};

use super::{ApiError, json_response};
use crate::http::App;

pub struct Chunk {
    pub text: String,
    /// Where the next chunk starts. None ends the answer.
    pub next: Option<Cursor>,
}

/// Is given none for the first chunk.
pub type StreamedHandler = fn(&Op, Option<Cursor>) -> Result<Chunk>;

async fn read(app: &App, scope: Scope, handler: StreamedHandler, after: Option<Cursor>) -> Result<Chunk, ApiError> {
    Ok(app.workers.reads.run(move |engine| engine.read(scope, |op| handler(op, after))).await??)
}

/// A failure after the first chunk breaks the connection, so that half a list cannot pass for a whole one.
pub async fn respond(app: Arc<App>, scope: Scope, handler: StreamedHandler) -> Result<Response, ApiError> {
    let first = read(&app, scope, handler, None).await?;
    let rest = stream::unfold(first.next, move |next| {
        let app = Arc::clone(&app);
        async move {
            Some(match read(&app, scope, handler, Some(next?)).await {
                Ok(chunk) => (Ok(chunk.text), chunk.next),
                Err(error) => (Err(io::Error::other(error.body.message)), None),
            })
        }
    });
    Ok(json_response(Body::from_stream(stream::iter([Ok(first.text)]).chain(rest))))
}
