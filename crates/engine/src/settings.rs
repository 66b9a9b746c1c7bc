use tallyhouse_api::settings::{self as api, CURRENCY_IS_FIXED, SettingsDraft};
use tallyhouse_core::money::{Currency, Money};
use tallyhouse_store::Settings;

use crate::{Error, NamedZone, Op, Result, scheduler};

pub(crate) fn defaults(name: &str) -> Settings {
    Settings {
        key: Settings::KEY,
        name: name.to_owned(),
        address: None,
        currency: Currency::USD,
        time_zone: "UTC".into(),
        threshold: Money::ZERO,
        embed_origins: Vec::new(),
        allow_moves_to: Vec::new(),
        held_clock: None,
    }
}

pub fn view(op: &Op) -> Result<api::Settings> {
    let settings = op.settings.clone();
    Ok(api::Settings {
        object: "settings".into(),
        name: settings.name,
        address: settings.address,
        currency: settings.currency,
        currency_fixed: op.books.holds_amounts()?,
        time_zone: settings.time_zone,
        threshold_amount_cents: settings.threshold,
        embed_origins: settings.embed_origins,
        allow_moves_to: settings.allow_moves_to,
        now: op.now,
        clock_held: settings.held_clock.is_some(),
        livemode: op.livemode(),
    })
}

pub fn zone_named(name: &str) -> Result<NamedZone> {
    NamedZone::parse(name).map_err(|problem| Error::invalid("time_zone", problem))
}

pub fn update(op: &Op, draft: SettingsDraft) -> Result<api::Settings> {
    let zone = zone_named(&draft.time_zone)?;
    if draft.currency != op.currency() && op.books.holds_amounts()? {
        return Err(Error::conflict("currency_fixed", CURRENCY_IS_FIXED).at("currency"));
    }
    op.books.update(&Settings {
        name: draft.name,
        address: draft.address,
        currency: draft.currency,
        time_zone: zone.name().to_owned(),
        threshold: draft.threshold,
        embed_origins: draft.embed_origins,
        allow_moves_to: draft.allow_moves_to,
        ..op.settings.clone()
    })?;
    let (before, op) = (op, &op.refreshed()?);
    if op.zone.name() != before.zone.name() {
        scheduler::zone_changed(op, &before.zone)?;
    }
    if op.settings.threshold != before.settings.threshold {
        scheduler::all_thresholds_changed(op, None)?;
    }
    view(op)
}
