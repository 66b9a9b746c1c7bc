//! Asking before what has been typed into a page's form is thrown away.

use std::cell::RefCell;

use leptos::{ev, prelude::*};

use super::Form;

thread_local!(static GUARDED: RefCell<Vec<Form>> = const { RefCell::new(Vec::new()) });

impl Form {
    /// Leaving the page asks first, for as long as this form holds changes.
    pub fn guarded(self) -> Self {
        Effect::new(move || self.wiring.write_value().settled = Some(untrack(|| self.request())));
        GUARDED.with_borrow_mut(|forms| forms.push(self));
        let listener = window_event_listener(ev::beforeunload, move |leaving| {
            if self.has_changes() {
                leaving.prevent_default();
            }
        });
        on_cleanup(|| listener.remove());
        self
    }

    fn has_changes(self) -> bool {
        let settled = self.wiring.try_with_value(|wiring| wiring.settled.clone()).flatten();
        let is_touched = || !self.busy.get() && self.typed.with(|typed| !typed.is_empty());
        settled.is_some_and(|settled| untrack(|| is_touched() && self.request() != settled))
    }
}

pub fn may_leave() -> bool {
    let forms = GUARDED.with_borrow_mut(|forms| {
        forms.retain(|form| !form.wiring.is_disposed());
        forms.clone()
    });
    !forms.into_iter().any(Form::has_changes)
        || window().confirm_with_message("Leave this page? What you have typed is not saved.").unwrap_or(true)
}
