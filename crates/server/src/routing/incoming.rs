//! A request's parameters, from wherever the client put them.

use std::net::IpAddr;

use axum::http::request::Parts;
use serde_json::{Map, Value};
use tallyhouse_api::{Context, Request};
use tallyhouse_core::{text::Reference, time::Utc};
use tallyhouse_engine::{Error, real_time};

use super::{ApiError, ReadParams};
use crate::http::{cookie::header_text, params::parse_form};

const MAX_JSON_VALUES: usize = 50_000;

pub struct Incoming {
    pub head: Parts,
    pub peer: IpAddr,
    pub ids: Vec<String>,
    pub params: Value,
}

impl Incoming {
    pub fn new(head: Parts, ids: Vec<String>, body: &[u8], peer: IpAddr, read: ReadParams) -> Result<Self, ApiError> {
        let params = read(&head, body).map_err(ApiError::unreadable)?;
        Ok(Self { head, peer, ids, params: params.into() })
    }

    /// For a request that depends on neither a record nor the merchant's clock.
    pub fn parse<R: Request<Current = ()>>(&self) -> Result<R, Error> {
        Ok(R::parse(&self.params, &(), Context { now: real_time(), zone: &Utc })?)
    }

    /// The address as it was asked for, less the secrets that no response may hold.
    pub fn url(&self) -> String {
        const SECRETS: [&str; 4] = ["ssn", "card_number", "cvc", "card"];
        let is_secret = |pair: &&str| {
            parse_form(pair.as_bytes()).is_ok_and(|params| SECRETS.iter().any(|name| params.contains_key(*name)))
        };
        let pairs: Vec<_> =
            self.head.uri.query().iter().flat_map(|query| query.split('&')).filter(|pair| !is_secret(pair)).collect();
        let path = self.head.uri.path();
        if pairs.is_empty() { path.to_owned() } else { format!("{path}?{}", pairs.join("&")) }
    }

    pub fn idempotency_key(&self, header: &str) -> Result<Option<Reference>, Error> {
        let Some(key) = self.head.headers.get(header).filter(|key| !key.is_empty()) else {
            return Ok(None);
        };
        let key = Reference::parse(&String::from_utf8_lossy(key.as_bytes()));
        key.map(Some).map_err(|problem| Error::invalid("Idempotency-Key", problem))
    }

    /// The request in a form that does not depend on the order of its parameters.
    pub fn canonical(&self) -> String {
        let mut params = self.params.clone();
        params.sort_all_objects();
        format!("{} {params}", self.head.uri.path().trim_end_matches('/'))
    }
}

/// The query's parameters, with the body's laid over them.
pub fn params_from_json_or_form(head: &Parts, body: &[u8]) -> Result<Map<String, Value>, String> {
    let mut params = parse_form(head.uri.query().unwrap_or_default().as_bytes())?;
    params.extend(parse_body(body, header_text(&head.headers, "content-type"))?);
    Ok(params)
}

/// A value takes some fifty times the room of its text once it is parsed, so they are counted first.
pub fn has_too_many_values(json: &[u8]) -> bool {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let mut begins_value = |byte: &&u8| {
        is_quoted ^= **byte == b'"' && !is_escaped;
        is_escaped = **byte == b'\\' && !is_escaped;
        !is_quoted && matches!(byte, b',' | b'[' | b'{')
    };
    json.len() > MAX_JSON_VALUES && json.iter().filter(&mut begins_value).count() > MAX_JSON_VALUES
}

fn parse_body(body: &[u8], content_type: Option<&str>) -> Result<Map<String, Value>, String> {
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body).trim_ascii();
    // curl calls whatever it sends a form, JSON included.
    let is_form = content_type.is_some_and(|kind| kind.starts_with("application/x-www-form-urlencoded"));
    if body.is_empty() || is_form && !matches!(body[0], b'{' | b'[') {
        return parse_form(body);
    }
    if has_too_many_values(body) {
        return Err(format!("A body can hold at most {MAX_JSON_VALUES} JSON values."));
    }
    // Only the position is reported: the text around it could be an SSN.
    match serde_json::from_slice(body) {
        Ok(Value::Object(params)) => Ok(params),
        Ok(_) => Err("The body must be a JSON object.".into()),
        Err(error) if error.to_string().starts_with("recursion limit") => {
            Err("The body is nested too deeply. Metadata can be at most 32 levels deep.".into())
        }
        Err(error) => Err(format!("The body is not valid JSON: see line {}, column {}.", error.line(), error.column())),
    }
}
