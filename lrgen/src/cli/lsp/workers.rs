//! The slow work, which runs beside the server's loop: building tables, and running cargo.

use super::Event;
use super::uri::Uri;
use crate::analysis::Analysis;
use crate::cli::cargo;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::workbench::editing::Draft;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Weak};

/// Only the server holds a draft for good, so an edit cancels the job for the one before.
pub type TableJob = (Uri, Weak<Draft>);

pub fn for_tables(events: Sender<Event>) -> Sender<TableJob> {
    let (jobs, queue) = mpsc::channel::<TableJob>();
    std::thread::spawn(move || {
        for (uri, job) in queue {
            let Some(draft) = job.upgrade() else { continue };
            if let Ok(Some(found)) = catch_unwind(AssertUnwindSafe(|| judge(&draft))) {
                _ = events.send(Event::Judged((uri, job), found));
            }
        }
    });
    jobs
}

/// `None` if the draft has been replaced meanwhile. That is checked between the steps.
fn judge(draft: &Arc<Draft>) -> Option<Vec<Diagnostic>> {
    let is_wanted = || Arc::strong_count(draft) > 1;
    let mut diagnostics = Diagnostics::default();
    if let Some(analysis) =
        Analysis::new(draft.grammar.clone(), &mut diagnostics).filter(|_| is_wanted())
    {
        analysis.judge(&draft.source, &mut diagnostics, &mut |explainer, it| {
            is_wanted().then(|| explainer.explain(it))
        });
    }
    is_wanted().then(|| diagnostics.into_iter().collect())
}

/// The folder of a saved file, and the features.
pub type CargoJob = (PathBuf, Vec<String>);

pub fn for_cargo(events: Sender<Event>) -> Sender<CargoJob> {
    let (jobs, queue) = mpsc::channel();
    std::thread::spawn(move || {
        while let Ok(first) = queue.recv() {
            let folders =
                std::collections::BTreeSet::<CargoJob>::from_iter(queue.try_iter().chain([first]));
            for (folder, features) in folders {
                _ = events.send(Event::Compiled(cargo::check(&folder, &features)));
            }
        }
    });
    jobs
}
