use leptos::prelude::*;

use super::address;

pub(super) const ORDER: &str = "order_by";
/// A table with more columns than this stacks its cells on a phone.
const COLUMNS_ON_A_PHONE: usize = 3;

#[derive(Clone, Copy)]
pub enum Column {
    Text(&'static str),
    /// Right-aligned, and never wrapped.
    Number(&'static str),
    /// Never wrapped: a date, or a badge.
    Short(&'static str),
}

impl Column {
    pub(super) fn title_and_class(self) -> (&'static str, &'static str) {
        match self {
            Self::Text(title) => (title, "text"),
            Self::Number(title) => (title, "number"),
            Self::Short(title) => (title, "short"),
        }
    }
}

/// The buttons in a row's last cell.
pub fn row_actions(actions: Vec<AnyView>) -> AnyView {
    view! { <div class="actions row-actions">{actions}</div> }.into_any()
}

pub fn table(label: impl Into<String>, columns: &[Column], rows: Vec<Vec<AnyView>>) -> AnyView {
    sortable(label.into(), columns, &[], rows)
}

/// The heading of a column that the list can be sorted by. The order is in the address.
fn sorting_heading(title: &'static str, class: &'static str, field: &'static str) -> AnyView {
    let asked = address::param(ORDER);
    let direction =
        (asked.trim_start_matches('-') == field).then(|| if asked == field { "ascending" } else { "descending" });
    let next = if asked == field { format!("-{field}") } else { field.to_owned() };
    let sort = move |_| address::filter(&[(ORDER, next.clone())]);
    view! { <th scope="col" class=class aria-sort=direction><button type="button" class="sort" on:click=sort>{title}</button></th> }.into_any()
}

/// `sorts` pairs a column's title with the field that it sorts by.
pub(super) fn sortable(
    label: String,
    columns: &[Column],
    sorts: &[(&str, &'static str)],
    rows: Vec<Vec<AnyView>>,
) -> AnyView {
    let stacks = columns.len() > COLUMNS_ON_A_PHONE;
    let columns = columns.iter().map(|column| column.title_and_class());
    let heading = |(title, class)| match sorts.iter().find(|(sortable, _)| *sortable == title) {
        Some((_, field)) => sorting_heading(title, class, field),
        None => view! { <th scope="col" class=class>{title}</th> }.into_any(),
    };
    let head = columns.clone().map(heading).collect_view();
    let row = |cells: Vec<AnyView>| {
        let cells = columns
            .clone()
            .zip(cells)
            .map(|((title, class), cell)| view! { <td class=class data-label=title>{cell}</td> });
        view! { <tr>{cells.collect_view()}</tr> }
    };
    let body = rows.into_iter().map(row).collect_view();
    // It can scroll, so the keyboard has to be able to reach it.
    view! {
        <div class="table" class:stacks=stacks tabindex="0">
            <table aria-label=label><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>
        </div>
    }
    .into_any()
}
