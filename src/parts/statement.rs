//! Lines and totals, as an invoice and a forecast of one both show them.

use leptos::prelude::*;
use tallyhouse_api::{
    invoice::{BilledUsage, InvoiceLine},
    subscription::Forecast,
};
use tallyhouse_core::{
    decimal::{Markup, Quantity},
    money::Money,
    tax::{TaxStatus, Treatment},
};

use super::notation::Notation;
use crate::{
    paths::Section,
    ui::{self, Column},
};

/// A row under the lines. Strong ones are sums.
pub struct Total {
    pub label: String,
    pub amount: Money,
    pub strong: bool,
}

impl Total {
    pub fn sum(label: &str, amount: Money) -> Self {
        Self { label: label.to_owned(), amount, strong: true }
    }

    pub fn less(label: impl Into<String>, amount: Money) -> Self {
        Self { label: label.into(), amount: Money(-amount.0), strong: false }
    }
}

/// From the subtotal to the total.
pub fn up_to_total(subtotal: Money, promotional: Money, tax: Option<(&Treatment, Money)>, total: Money) -> Vec<Total> {
    let tax = tax.filter(|(treatment, _)| treatment.status == TaxStatus::Taxed).map(|(treatment, amount)| {
        let label = format!("{} ({}%)", treatment.name.as_deref().unwrap_or("Tax"), treatment.percentage.plain());
        Total { label, amount, strong: false }
    });
    let subtotal = Total { label: "Subtotal".into(), amount: subtotal, strong: false };
    let promotional = (promotional > Money::ZERO).then(|| Total::less("Promotional credits", promotional));
    [Some(subtotal), promotional, tax, Some(Total::sum("Total", total))].into_iter().flatten().collect()
}

/// What a line is made of: a fee's period, or the arithmetic of its usage.
fn workings(line: &InvoiceLine, notation: &Notation) -> Vec<String> {
    let (Some(usage), Some(credited), Some(price)) = (line.usage, line.credited_usage, line.unit_price) else {
        return line
            .period_start
            .zip(line.period_end)
            .map(|(start, end)| format!("{} – {}", notation.day_of(start), notation.day_of(end)))
            .into_iter()
            .collect();
    };
    let billed = |BilledUsage { usage, markup_percentage }: &BilledUsage| {
        let markup = (*markup_percentage > Markup::ZERO)
            .then(|| format!(" + {}% markup", notation.number(&markup_percentage.plain())));
        format!("{} × {}{}", notation.quantity(*usage), notation.unit_price(price), markup.unwrap_or_default())
    };
    let covered = (credited > Quantity::ZERO)
        .then(|| format!("{} used, {} covered by credits", notation.quantity(usage), notation.quantity(credited)));
    covered.into_iter().chain(line.billed_usage.iter().map(billed)).collect()
}

/// With an invoice's id, each usage line opens to the events behind it.
pub fn lines(label: &'static str, lines: &[InvoiceLine], notation: &Notation, invoice: Option<&str>) -> AnyView {
    let row = |line: &InvoiceLine| {
        let title = match invoice.zip(line.event_name.clone()) {
            Some((id, meter)) => {
                ui::link(&line.description, Section::Usage.filtered(&[("invoice", id.into()), ("event_name", meter)]))
            }
            None => line.description.clone().into_any(),
        };
        views![
            view! { <div>{title}</div><div class="muted small">{ui::lines(workings(line, notation))}</div> },
            notation.money(line.amount_cents)
        ]
    };
    ui::table(label, &[Column::Text("Description"), Column::Number("Amount")], lines.iter().map(row).collect())
}

pub fn totals(totals: Vec<Total>, notation: &Notation) -> AnyView {
    let row = |Total { label, amount, strong }| view! { <div class:strong=strong><dt>{label}</dt><dd>{notation.money(amount)}</dd></div> };
    view! { <dl class="totals">{totals.into_iter().map(row).collect_view()}</dl> }.into_any()
}

pub fn forecast(forecast: &Forecast) -> AnyView {
    let Forecast { subtotal, promotional_credits_applied, tax, total, amount_due, currency, .. } = *forecast;
    let notation = &Notation::new(currency, None);
    let mut rows = up_to_total(subtotal, promotional_credits_applied, Some((&forecast.tax_treatment, tax)), total);
    if amount_due != total {
        rows.extend([Total::less("From their balances", total.less(amount_due)), Total::sum("Amount due", amount_due)]);
    }
    views![lines("Lines of the next invoice", &forecast.line_items, notation, None), totals(rows, notation)].into_any()
}
