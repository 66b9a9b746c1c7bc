//! The three views of usage over a range.

use leptos::prelude::*;
use tallyhouse_api::report::{GetUsageSeries, MeterSeries, UsageSeries};

use super::range;
use crate::{
    api::{self, Query},
    parts::{meters, payer, usage},
    paths::Section,
    ui::{self, address, filters},
};

const EVERYONE: &str = "All customers and accounts";

pub fn by_payer() -> AnyView {
    let body = ui::remount(Memo::new(|_| payer::in_address().is_empty()), |nobody| {
        if nobody {
            ui::empty("Choose a customer or account", "Search for one above to see what they have used.", None)
        } else {
            report(Vec::new)
        }
    });
    views![filters::bar(vec![payer::filter("Search by name or email"), range::select()]), range::custom_dates(), body]
        .into_any()
}

pub fn by_meter() -> AnyView {
    with_meters(|meters| {
        let first = meters[0].0.clone();
        let chosen =
            move || vec![Some(address::param("event_name")).filter(|name| !name.is_empty()).unwrap_or(first.clone())];
        let filters = filters::bar(vec![
            filters::select("event_name", "Meter", &meters),
            payer::filter(EVERYONE),
            range::select(),
        ]);
        views![filters, range::custom_dates(), report(chosen)].into_any()
    })
}

pub fn by_meters() -> AnyView {
    with_meters(|meters| {
        let filters = filters::bar(vec![payer::filter(EVERYONE), range::select()]);
        views![filters, range::custom_dates(), meter_boxes(meters), report(|| address::all_params("events"))].into_any()
    })
}

fn no_meters() -> AnyView {
    let next_step = ui::button_link("Add your first meter", Section::Meters.create(&[]), false);
    ui::empty("Nothing to report yet", "Reports add up the usage that your meters record.", Some(next_step))
}

fn with_meters(view: fn(Vec<(String, String)>) -> AnyView) -> AnyView {
    ui::loaded(api::load_once(meters::all), move |meters| if meters.is_empty() { no_meters() } else { view(meters) })
}

/// With no box ticked, the report covers every meter.
fn meter_boxes(meters: Vec<(String, String)>) -> AnyView {
    let chip = |(event_name, label): (String, String)| {
        let event_name = StoredValue::new(event_name);
        let toggle = move |event| {
            let mut chosen = untrack(|| address::all_params("events"));
            chosen.retain(|name| *name != event_name.get_value());
            chosen.push(if event_target_checked(&event) { event_name.get_value() } else { String::new() });
            address::filter(&chosen.into_iter().map(|name| ("events", name)).collect::<Vec<_>>());
        };
        let checked = move || address::all_params("events").contains(&event_name.get_value());
        view! { <label class="chip"><input type="checkbox" prop:checked=checked on:change=toggle />{label}</label> }
    };
    view! {
        <div class="chips" role="group" aria-label="Meters">
            <span class="muted">"Show only"</span>
            {meters.into_iter().map(chip).collect_view()}
        </div>
    }
    .into_any()
}

fn report(event_names: impl Fn() -> Vec<String> + Send + Sync + 'static) -> AnyView {
    let query: Memo<Query> = Memo::new(move |_| {
        let meters = event_names().into_iter().map(|name| ("events[]", name)).collect();
        [range::chosen(), address::query(&["customer", "account"]), meters].concat()
    });
    ui::loaded(api::load(move || api::get::<GetUsageSeries>([], query.get())), results)
}

fn results(series: UsageSeries) -> AnyView {
    if series.data.is_empty() {
        return no_meters();
    }
    let chart = |meter: &MeterSeries| ui::card(&meter.meter_name, vec![usage::over_time(&series, meter)]);
    let mut charts: Vec<_> = series.data.iter().filter(|meter| meter.event_count > 0).map(chart).collect();
    if charts.is_empty() {
        charts.push(ui::empty("No usage in this range", "Try a longer range.", None));
    }
    view! { <div class="stack">{usage::totals(&series.data)} {charts}</div> }.into_any()
}
