//! The loading and failed states that every fetch has.

use std::sync::Arc;

use leptos::prelude::*;

use crate::api::{Load, Status};

type Render = Arc<dyn Fn() -> AnyView + Send + Sync>;

/// Builds a view from nothing each time `source` changes, so that no state carries over.
pub fn remount<T: Clone + Send + Sync + 'static>(
    source: Memo<T>,
    render: impl Fn(T) -> AnyView + Send + Sync + 'static,
) -> AnyView {
    let version = Memo::new(move |before: Option<&u32>| {
        source.track();
        before.map_or(1, |before| before + 1)
    });
    rebuilt_for(version.into(), Arc::new(move || render(source.get())))
}

fn rebuilt_for(version: Signal<u32>, render: Render) -> AnyView {
    view! { <For each=move || [version.get()] key=|version| *version children=move |_| untrack(|| render()) /> }
        .into_any()
}

/// Shows the data once it has come, and keeps showing it while newer data is on its way.
pub fn loaded<T: Clone + Send + Sync>(load: Load<T>, render: impl Fn(T) -> AnyView + Send + Sync + 'static) -> AnyView {
    with_states(load.status, Arc::new(move || load.get().map(&render).into_any()))
}

fn with_states(status: Status, render: Render) -> AnyView {
    let failure = move || {
        let error = status.error.get()?;
        let message = if error.status == 404 {
            format!("{} It may be in the other mode, or deleted.", error.message)
        } else {
            error.message
        };
        Some(view! {
            <div class="notice danger" role="alert">
                <span>{message}</span>
                <button type="button" class="button" on:click=move |_| status.retry.notify()>"Try again"</button>
            </div>
        })
    };
    let waiting = move || {
        (status.version.get() == 0 && status.error.with(Option::is_none))
            .then(|| view! { <div class="skeleton" role="status"><span class="visually-hidden">"Loading"</span></div> })
    };
    let is_stale = move || status.pending.get() || status.error.with(Option::is_some);
    view! {
        <div class="loaded" class:stale=is_stale aria-busy=move || status.pending.get().to_string()>
            {failure} {waiting} {rebuilt_for(status.version.into(), render)}
        </div>
    }
    .into_any()
}
