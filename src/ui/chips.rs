use leptos::prelude::*;

/// Checkboxes side by side. `options` are values with their labels.
pub fn chips(
    label: &'static str,
    options: Vec<(String, String)>,
    ticked: Signal<Vec<String>>,
    on_change: impl Fn(Vec<String>) + Copy + 'static,
) -> AnyView {
    let chip = |(value, text): (String, String)| {
        let value = StoredValue::new(value);
        let toggle = move |event| {
            let mut values = ticked.get_untracked();
            values.retain(|other| *other != value.get_value());
            values.extend(event_target_checked(&event).then(|| value.get_value()));
            on_change(values);
        };
        let checked = move || ticked.get().contains(&value.get_value());
        view! { <label class="chip"><input type="checkbox" prop:checked=checked on:change=toggle />{text}</label> }
    };
    view! { <div class="chips" role="group" aria-label=label>{options.into_iter().map(chip).collect_view()}</div> }
        .into_any()
}
