//! A request proves who it is with a secret key, or with the console's cookie.

use axum::http::{HeaderMap, Method, request::Parts};
use tallyhouse_api::{MODE_HEADER, session::Mode};
use tallyhouse_core::Keyword;
use tallyhouse_engine::{Engine, Error, Result, access::Caller};

use crate::http::cookie::{self, header_text};

pub enum Credential {
    Key(String),
    Cookie { token: String, mode: Option<Mode> },
}

pub fn refuse_forgery(headers: &HeaderMap) -> Result<()> {
    if cookie::is_cross_origin(headers) {
        return Err(Error::Forbidden("A page on another site cannot use the console's sign-in."));
    }
    Ok(())
}

impl Credential {
    pub fn of(head: &Parts) -> Result<Self> {
        let headers = &head.headers;
        // Any other scheme is left for a proxy in front, which may have its own sign-in.
        let bearer = header_text(headers, "authorization").and_then(|value| value.split_once(' '));
        if let Some((_, key)) = bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
            return Ok(Self::Key(key.trim().to_owned()));
        }
        let token =
            cookie::token(headers).ok_or(Error::Unauthenticated("Send an API key as Authorization: Bearer."))?;
        refuse_forgery(headers)?;
        let mode = header_text(headers, MODE_HEADER).map(Mode::parse).transpose();
        let mode = mode.map_err(|problem| Error::invalid(MODE_HEADER, problem))?;
        if mode.is_none() && head.method != Method::GET {
            return Err(Error::Forbidden("A write that signs in by cookie needs the Tallyhouse-Mode header."));
        }
        Ok(Self::Cookie { token, mode })
    }

    pub fn check(self, engine: &Engine) -> Result<Caller> {
        match self {
            Self::Key(key) => engine.caller_for_key(&key),
            Self::Cookie { token, mode } => Ok(engine.session(&token)?.caller(mode)),
        }
    }
}
