use leptos::prelude::*;

#[derive(Clone, Copy)]
pub enum Column {
    Text(&'static str),
    /// Right-aligned, and never wrapped.
    Number(&'static str),
    /// Never wrapped: a date, or a badge.
    Short(&'static str),
    /// As `Short`, and left out on a phone, to make room for what matters.
    Extra(&'static str),
}

impl Column {
    fn title_and_class(self) -> (&'static str, &'static str) {
        match self {
            Self::Text(title) => (title, "text"),
            Self::Number(title) => (title, "number"),
            Self::Short(title) => (title, "short"),
            Self::Extra(title) => (title, "short extra"),
        }
    }
}

/// The buttons in a row's last cell.
pub fn row_actions(actions: Vec<AnyView>) -> AnyView {
    view! { <div class="actions row-actions">{actions}</div> }.into_any()
}

pub fn table(label: impl Into<String>, columns: &[Column], rows: Vec<Vec<AnyView>>) -> AnyView {
    let (label, columns) = (label.into(), columns.iter().map(|column| column.title_and_class()));
    let head = columns.clone().map(|(title, class)| view! { <th scope="col" class=class>{title}</th> }).collect_view();
    let row = |cells: Vec<AnyView>| {
        let cells = columns.clone().zip(cells).map(|((_, class), cell)| view! { <td class=class>{cell}</td> });
        view! { <tr>{cells.collect_view()}</tr> }
    };
    let body = rows.into_iter().map(row).collect_view();
    // It can scroll, so the keyboard has to be able to reach it.
    view! {
        <div class="table" tabindex="0">
            <table aria-label=label><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>
        </div>
    }
    .into_any()
}
