//! From choosing a file to starting its import.

use leptos::prelude::*;
use tallyhouse_api::import::{FILE_TOO_LARGE, GetImport, ImportKind, ImportPreview, MAX_FILE_BYTES};
use tallyhouse_core::{Keyword, text::counted};
use web_sys::{DragEvent, File, FileList, HtmlInputElement};

use super::{detail, preview, section_of, upload::Upload};
use crate::{
    api::{self, Pending},
    paths::Section::Imports,
    ui::{self, Action, Page, Tone, address, filters},
};

pub fn form() -> AnyView {
    let (file, choices) = (StoredValue::new_local(None::<File>), RwSignal::new(0));
    let choose = move |files: Option<FileList>| {
        if let Some(chosen) = files.and_then(|files| files.get(0)) {
            file.set_value(Some(chosen));
            choices.update(|count| *count += 1);
        }
    };
    let state = Memo::new(move |_| (address::param("kind").parse::<ImportKind>().unwrap_or_default(), choices.get()));
    let steps = ui::remount(state, move |(kind, _)| file.get_value().map(|file| steps(kind, file)).into_any());
    let kinds: Vec<_> = ImportKind::ALL.iter().map(|kind| (kind.word(), section_of(*kind).title())).collect();
    Page::titled("Import a file")
        .under(Imports.crumb())
        .about("Nothing is stored until you confirm, and no row is ever imported twice.")
        .body(vec![
            filters::bar(vec![ui::muted("The file holds"), filters::select("kind", "What the file holds", &kinds)]),
            drop_zone(choose),
            steps,
        ])
}

fn drop_zone(choose: impl Fn(Option<FileList>) + Copy + 'static) -> AnyView {
    let is_over = RwSignal::new(false);
    let hover = move |event: DragEvent, over| {
        event.prevent_default();
        is_over.set(over);
    };
    let dropped = move |event: DragEvent| {
        choose(event.data_transfer().and_then(|data| data.files()));
        hover(event, false);
    };
    let picked = move |event| {
        let input: HtmlInputElement = event_target(&event);
        choose(input.files());
        // Otherwise the same file could not be chosen again once it has been mended.
        input.set_value("");
    };
    view! {
        <label class="drop-zone" class:over=is_over on:dragover=move |event| hover(event, true) on:dragleave=move |event| hover(event, false) on:drop=dropped>
            <strong>"Drop a file here, or choose one"</strong>
            <span class="muted">"CSV, TSV or Excel (.xlsx), up to 200 MiB. Customer exports from Stripe and Chargebee need no changes."</span>
            <input type="file" class="visually-hidden" on:change=picked />
        </label>
    }
    .into_any()
}

fn steps(kind: ImportKind, file: File) -> AnyView {
    if file.size() as u64 > MAX_FILE_BYTES {
        return ui::notice(Tone::Danger, FILE_TOO_LARGE);
    }
    let name = file.name();
    let upload = Upload::new(kind, file);
    let (read, checked) = (api::load_once(move || upload.preview()), RwSignal::new(None));
    // A check says nothing about the file as it is read now.
    Effect::watch(move || upload.options.track(), move |(), _, _| checked.set(None), false);
    let shown = ui::loaded(read, move |preview| {
        let about = format!("{name}: {}, {}.", preview.format, counted(preview.rows, "row"));
        ui::stack(views![ui::paragraph(about), preview::parts(upload, &preview), confirm(upload, &preview, checked)])
    });
    views![shown, ui::remount(Memo::new(move |_| checked.get()), |id: Option<String>| id.map(check).into_any())]
        .into_any()
}

fn check(id: String) -> AnyView {
    let outcome = ui::loaded(api::load(move || api::get::<GetImport>([id.clone()], Vec::new())), detail::outcome);
    ui::card("Check of all rows", vec![outcome])
}

fn confirm(upload: Upload, preview: &ImportPreview, checked: RwSignal<Option<String>>) -> AnyView {
    let obstacle = match () {
        () if !preview.questions.is_empty() => Some("Answer the questions above first."),
        () if preview.obstacle.is_some() => Some("Choose the columns above first."),
        () => (preview.rows == 0).then_some("This file has no rows."),
    };
    let start = move |dry_run: bool| -> Pending<()> {
        let started = upload.start(dry_run);
        let show =
            ui::form::while_on_page(
                move |id: String| if dry_run { checked.set(Some(id)) } else { address::go(&Imports.detail(&id)) },
            );
        Box::pin(async move { started.await.map(|import| show(import.id)) })
    };
    let billable = (upload.kind == ImportKind::Usage).then(|| {
        let is_billable = move || upload.options.with(|options| options.get("billable").is_some_and(|value| value == "true"));
        view! {
            <label class="chip">
                <input type="checkbox" prop:checked=is_billable on:change=move |event| upload.set("billable", event_target_checked(&event).to_string()) />
                "Bill this usage. Otherwise it is history: it shows in reports, but draws no credits and goes on no invoice."
            </label>
        }
    });
    let check = obstacle.is_none().then(|| Action::new("Check all rows first").runs(move || start(true)));
    views![
        billable,
        ui::buttons(views![Action::new("Start import").primary().unless(obstacle).runs(move || start(false)), check])
    ]
    .into_any()
}
