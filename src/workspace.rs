//! Who is signed in, and the settings of the mode that they are in.

use std::cell::{Cell, RefCell};

use leptos::prelude::*;
use tallyhouse_api::{
    Context,
    access::Grant,
    embed::{EmbedSession, GetEmbedSession},
    session::Session,
    settings::{GetSettings, Settings},
};
use tallyhouse_core::{
    money::Currency,
    time::{Date, Instant, Zone},
};

use crate::{
    api::{self, ApiError},
    frame,
    intl::{BrowserZone, browser_time},
    permit,
};

thread_local! {
    static SESSION: ArcRwSignal<Option<Session>> = ArcRwSignal::new(None);
    static SETTINGS: ArcRwSignal<Option<Settings>> = ArcRwSignal::new(None);
    static HELD_CLOCK: ArcRwSignal<Option<Instant>> = ArcRwSignal::new(None);
    static ZONE: RefCell<BrowserZone> = RefCell::new(BrowserZone::named("UTC"));
    /// How far the server's clock is ahead of the browser's.
    static SKEW_MS: Cell<i64> = const { Cell::new(0) };
}

/// Opens the session's mode. Every page starts afresh.
pub async fn enter(session: Session) -> Result<(), ApiError> {
    let before = api::mode();
    api::use_mode(session.mode);
    // On failure the page still shows the old mode, so requests must go on naming it.
    refresh().await.inspect_err(|_| api::use_mode(before))?;
    permit::adopt(Grant::User(session.role));
    SESSION.with(|current| current.set(Some(session)));
    Ok(())
}

pub fn leave() {
    SESSION.with(|current| current.set(None));
}

pub async fn refresh() -> Result<(), ApiError> {
    if frame::is_embedded() {
        let EmbedSession { grant, currency, time_zone, now, clock_held, livemode, .. } =
            api::get::<GetEmbedSession>([], Vec::new()).await?;
        permit::adopt(Grant::Embed(grant));
        adopt(Settings { currency, time_zone, now, clock_held, livemode, ..Settings::default() });
        return Ok(());
    }
    let (mode, settings) = (api::mode(), api::get::<GetSettings>([], Vec::new()).await?);
    // The mode may have been switched while the answer was on its way.
    if mode == api::mode() {
        adopt(settings);
    }
    Ok(())
}

pub fn adopt(settings: Settings) {
    ZONE.set(BrowserZone::named(&settings.time_zone));
    SKEW_MS.set(settings.now.0 - browser_time().0);
    let held = settings.clock_held.then_some(settings.now);
    if held != untrack(held_clock) {
        HELD_CLOCK.with(|clock| clock.set(held));
    }
    SETTINGS.with(|current| current.set(Some(settings)));
}

/// A view that reads this follows it.
pub fn session() -> Option<Session> {
    SESSION.with(Get::get)
}

/// A view that reads this follows it.
pub fn settings() -> Option<Settings> {
    SETTINGS.with(Get::get)
}

fn setting<T>(read: fn(&Settings) -> T) -> Option<T> {
    SETTINGS.with(|settings| settings.with_untracked(|settings| settings.as_ref().map(read)))
}

pub fn is_live() -> bool {
    setting(|settings| settings.livemode).unwrap_or(false)
}

pub fn currency() -> Currency {
    setting(|settings| settings.currency).unwrap_or(Currency::USD)
}

pub fn zone() -> BrowserZone {
    ZONE.with_borrow(Clone::clone)
}

pub fn zone_name() -> String {
    setting(|settings| settings.time_zone.replace('_', " ")).unwrap_or_default()
}

/// The test clock, if it is set. A view that reads this follows it.
pub fn held_clock() -> Option<Instant> {
    HELD_CLOCK.with(Get::get)
}

/// The merchant's clock.
pub fn now() -> Instant {
    held_clock().unwrap_or_else(|| browser_time().plus_ms(SKEW_MS.get()))
}

pub fn today() -> Date {
    zone().date(now())
}

/// Runs a request's parser with the merchant's clock and zone.
pub fn in_context<T>(parse: impl FnOnce(Context) -> T) -> T {
    parse(Context { now: now(), zone: &zone() })
}
