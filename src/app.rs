//! The way in: find out who is signed in, and show the console or the sign-in page.

use leptos::prelude::*;
use leptos_router::{
    components::{FlatRoutes, Route, Router},
    path,
};
use tallyhouse_api::session::GetSession;

use crate::{
    api,
    pages::sign_in,
    paths::{self, SIGN_IN, Section},
    shell::shell,
    ui::{self, address},
    workspace,
};

#[component]
pub fn App() -> impl IntoView {
    view! {
        <Router>
            <FlatRoutes fallback=|| ()>
                <Route path=path!("/*any") view=gate />
            </FlatRoutes>
        </Router>
    }
}

fn gate() -> AnyView {
    address::follow();
    let arrival = api::load_once(|| {
        Box::pin(async {
            match api::get::<GetSession>([], Vec::new()).await {
                Ok(session) => workspace::enter(session).await,
                Err(error) if error.status == 401 => Ok(()),
                Err(error) => Err(error),
            }
        })
    });
    ui::loaded(arrival, |()| {
        Effect::new(redirect);
        ui::remount(Memo::new(|_| workspace::session()), |session| session.map_or_else(sign_in::page, shell))
    })
}

/// Sends a stranger to sign in, and afterwards on to the page they had asked for.
fn redirect() {
    match (workspace::session(), address::path().as_str()) {
        (None, SIGN_IN) => {}
        (None, "/") => address::replace(SIGN_IN),
        (None, _) => address::replace(&paths::with_query(SIGN_IN, &[("next", address::whole())])),
        (Some(_), SIGN_IN | "/") => {
            let next = address::param("next");
            let is_ours = next.starts_with('/') && Section::at(next.split('?').next().unwrap_or_default()).is_some();
            address::replace(&if is_ours { next } else { Section::Customers.list() });
        }
        (Some(_), _) => {}
    }
}
