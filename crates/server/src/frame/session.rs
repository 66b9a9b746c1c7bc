use axum::{
    http::header,
    response::{IntoResponse, Response},
};
use tallyhouse_api::{Deleted, Endpoint, session::*};
use tallyhouse_engine::{Engine, Error, access::SignedIn, to_json};

use crate::http::cookie;
use crate::routing::{ApiError, Handler, Incoming, Routes, json_response};

pub fn add(routes: &mut Routes) {
    routes.insert::<SignIn>(Handler::Session(|engine, incoming| {
        let (token, signed_in) = engine.sign_in(&incoming.parse()?, incoming.peer)?;
        Ok(with_cookie(Some(&token), &incoming, reply::<SignIn>(&signed_in.view())?))
    }));
    routes.insert::<GetSession>(Handler::Session(|engine, incoming| {
        reply::<GetSession>(&current(engine, &incoming)?.view())
    }));
    routes.insert::<ChooseMode>(Handler::Session(|engine, incoming| {
        let signed_in = current(engine, &incoming)?;
        reply::<ChooseMode>(&engine.choose_mode(signed_in, incoming.parse::<ModeChoice>()?.0)?.view())
    }));
    routes.insert::<ChangePassword>(Handler::Session(|engine, incoming| {
        let (token, signed_in) =
            engine.change_password(current(engine, &incoming)?, &incoming.parse()?, incoming.peer)?;
        Ok(with_cookie(Some(&token), &incoming, reply::<ChangePassword>(&signed_in.view())?))
    }));
    routes.insert::<ReadInvitation>(Handler::Session(|engine, incoming| {
        reply::<ReadInvitation>(&engine.read_invitation(&incoming.parse::<InvitationToken>()?.0)?)
    }));
    routes.insert::<Join>(Handler::Session(|engine, incoming| {
        let (token, signed_in) = engine.join(&incoming.parse()?)?;
        Ok(with_cookie(Some(&token), &incoming, reply::<Join>(&signed_in.view())?))
    }));
    routes.insert::<SignOut>(Handler::Session(|engine, incoming| {
        if let Some(token) = cookie::token(&incoming.head.headers) {
            engine.sign_out(&token)?;
        }
        Ok(with_cookie(None, &incoming, reply::<SignOut>(&Deleted::new("session", "current".into()))?))
    }));
}

fn reply<E: Endpoint>(response: &E::Response) -> Result<Response, ApiError> {
    Ok(json_response(to_json(response)?))
}

fn current(engine: &Engine, incoming: &Incoming) -> Result<SignedIn, Error> {
    engine.session(&cookie::token(&incoming.head.headers).ok_or(Error::Unauthenticated("You are not signed in."))?)
}

fn with_cookie(token: Option<&str>, incoming: &Incoming, response: Response) -> Response {
    ([(header::SET_COOKIE, cookie::set(token, &incoming.head.headers))], response).into_response()
}
