use std::collections::BTreeMap;

use leptos::prelude::*;
use tallyhouse_api::import::{
    Import, ImportCustomers, ImportKind, ImportPreview, ImportProducts, ImportUsage, PreviewImport, Question,
};
use web_sys::File;

use crate::api::{self, Pending};

/// A file, and what has been said about how to read it.
#[derive(Clone, Copy)]
pub struct Upload {
    pub kind: ImportKind,
    file: StoredValue<File, LocalStorage>,
    pub options: RwSignal<BTreeMap<String, String>>,
    /// Every question so far. The server drops one that is answered, but the answer can still be changed.
    pub questions: StoredValue<Vec<Question>>,
}

impl Upload {
    pub fn new(kind: ImportKind, file: File) -> Self {
        Self {
            kind,
            file: StoredValue::new_local(file),
            options: RwSignal::default(),
            questions: StoredValue::default(),
        }
    }

    pub fn set(self, option: &str, value: String) {
        self.options.update(|options| drop(options.insert(option.to_owned(), value)));
    }

    fn with_query<T>(self, dry_run: bool, send: impl FnOnce(&[(&str, String)], &File) -> T) -> T {
        let (options, file) = (self.options.get(), self.file.get_value());
        let chosen = options.iter().map(|(name, value)| (name.as_str(), value.clone()));
        let name = file.name().chars().take(255).collect();
        send(&chosen.chain([("filename", name), ("dry_run", dry_run.to_string())]).collect::<Vec<_>>(), &file)
    }

    pub fn preview(self) -> Pending<ImportPreview> {
        self.with_query(true, |query, file| api::upload::<PreviewImport>(&[self.kind.to_string()], query, file))
    }

    pub fn start(self, dry_run: bool) -> Pending<Import> {
        let send = match self.kind {
            ImportKind::Customers => api::upload::<ImportCustomers>,
            ImportKind::Products => api::upload::<ImportProducts>,
            ImportKind::Usage => api::upload::<ImportUsage>,
        };
        untrack(|| self.with_query(dry_run, |query, file| send(&[], query, file)))
    }
}
