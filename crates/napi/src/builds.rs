//! One project's builds, shared by the chains of a process.
//!
//! A test run starts a chain for each of its files, and reading a large project's builds takes longer than most files'
//! tests do.

use std::path::PathBuf;
use std::sync::Arc;

use devnode_config::Options;
use devnode_contracts::Project;
use parking_lot::Mutex;

static LATEST: Mutex<Option<(Vec<PathBuf>, Arc<Project>)>> = Mutex::new(None);

/// Returns `None` unless errors have stack traces or coverage is measured, as only then are the builds sure to be needed. They are read in the
/// background, so that the first failure need not wait for them.
pub(crate) fn shared_project(options: &Options) -> Option<Arc<Project>> {
    if !(options.dialect.errors_have_stack_traces || options.reports.coverage.is_some()) || options.artifacts.is_empty()
    {
        return None;
    }
    let mut latest = LATEST.lock();
    latest.take_if(|(paths, _)| *paths != options.artifacts);
    let (_, project) = latest.get_or_insert_with(|| {
        let project = Arc::new(Project::new(&options.artifacts, None, |warning| tracing::warn!("{warning}")));
        let read = project.clone();
        std::thread::spawn(move || drop(read.builds()));
        (options.artifacts.clone(), project)
    });
    Some(project.clone())
}
