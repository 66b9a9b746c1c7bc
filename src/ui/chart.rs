use leptos::prelude::*;
use tallyhouse_core::decimal::Quantity;

use super::text::percent;

pub struct Bar {
    pub label: String,
    pub value: Quantity,
    /// Its exact value, in words.
    pub text: String,
}

/// Bars over time. The exact values show on hover and under the arrow keys, and are in the table beside it.
pub fn bar_chart(label: String, bars: &[Bar]) -> AnyView {
    let top = bars.iter().map(|bar| bar.value).max().unwrap_or_default().round_ceiling();
    let ticks = [top, top.mean_of(2), Quantity::ZERO].map(|tick| view! { <span>{tick.grouped()}</span> });
    let mut marked = vec![0, bars.len() / 2, bars.len().saturating_sub(1)];
    marked.dedup();
    let dates = marked.into_iter().filter_map(|at| bars.get(at)).map(|bar| view! { <span>{bar.label.clone()}</span> });
    let (last, current) = (bars.len().saturating_sub(1), RwSignal::new(bars.len().saturating_sub(1)));
    let step = move |key: web_sys::KeyboardEvent| match key.key().as_str() {
        "ArrowLeft" => current.update(|at| *at = at.saturating_sub(1)),
        "ArrowRight" => current.update(|at| *at = last.min(*at + 1)),
        _ => {}
    };
    let column = |(at, bar): (usize, &Bar)| {
        view! {
            <div class="chart-column" class:current=move || current.get() == at class:late={at * 2 >= bars.len()}>
                <div class="chart-bar" class:nonzero={bar.value > Quantity::ZERO} style:height=percent(bar.value.per_mille_of(top))></div>
                <span class="chart-tip">{bar.label.clone()} <strong>{bar.text.clone()}</strong></span>
            </div>
        }
    };
    view! {
        <div class="chart" role="img" aria-label=label tabindex="0" on:keydown=step>
            <div class="chart-values">{ticks}</div>
            <div class="chart-plot">{bars.iter().enumerate().map(column).collect_view()}</div>
            <div class="chart-dates">{dates.collect_view()}</div>
        </div>
    }
    .into_any()
}
