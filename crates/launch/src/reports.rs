//! Writes the coverage and the gas report when a node stops.

use std::io::{self, Write};
use std::path::Path;

use devnode_config::ReportOptions;
use devnode_node::Measurements;
use devnode_profiler::{Coverage, GasReport};

use crate::error::LaunchError;

pub(crate) struct Reports {
    options: ReportOptions,
    /// It is read at the start, so that a bad file does not waste a run, and so that the run may overwrite it.
    baseline: Option<GasReport>,
}

impl Reports {
    pub(crate) fn new(options: &ReportOptions) -> Result<Self, LaunchError> {
        let needs = |flag: &str, other: &str| Err(LaunchError::Conflict(format!("{flag} needs {other}")));
        if options.appends_coverage && options.coverage.is_none() {
            return needs("--coverage-append", "--coverage");
        }
        if options.gas_tolerance.is_some() && options.gas_baseline.is_none() {
            return needs("--gas-report-tolerance", "--gas-report-compare");
        }
        for path in [&options.coverage, &options.gas_json].into_iter().flatten() {
            let made = if path.is_dir() {
                Err(io::ErrorKind::IsADirectory.into())
            } else {
                path.parent().map_or(Ok(()), std::fs::create_dir_all)
            };
            made.map_err(|cause| LaunchError::file(path, cannot_write(path, &cause)))?;
        }
        let read = |path: &Path| {
            GasReport::read(path)
                .map_err(|cause| LaunchError::file(path, format!("cannot compare with {}: {cause}", path.display())))
        };
        Ok(Self { baseline: options.gas_baseline.as_deref().map(read).transpose()?, options: options.clone() })
    }

    /// A rise in gas is an error. Whatever can be written is written first.
    pub(crate) fn finish(&self, measurements: &Measurements, warn: fn(&str)) -> io::Result<()> {
        let covered = self.options.coverage.as_ref().map_or(Ok(()), |path| {
            let coverage = measurements.coverage().ok_or_else(|| io::Error::other("internal error"));
            if coverage.as_ref().is_ok_and(Coverage::is_empty) {
                warn(
                    "there is no coverage to write: no build was found whose sources are on disk as they were compiled",
                );
            }
            coverage
                .and_then(|it| it.save(path, self.options.appends_coverage))
                .map_err(|cause| cannot_write(path, &cause))
        });
        covered.and(measurements.gas_report().map_or(Ok(()), |report| self.report_gas(&report, warn)))
    }

    fn report_gas(&self, report: &GasReport, warn: fn(&str)) -> io::Result<()> {
        if self.options.prints_gas {
            _ = io::stdout().write_all(report.table().as_bytes());
        }
        let compared = self.baseline.as_ref().map_or(Ok(()), |baseline| self.compare(report, baseline, warn));
        // A run that fails would otherwise be the measure of its own second try.
        let is_baseline = |path: &Path| {
            self.options.gas_baseline.as_ref().is_some_and(|it| it.canonicalize().ok() == path.canonicalize().ok())
        };
        if let Some(path) = self.options.gas_json.as_ref().filter(|path| compared.is_ok() || !is_baseline(path)) {
            std::fs::write(path, report.to_json()).map_err(|cause| cannot_write(path, &cause))?;
        }
        compared
    }

    fn compare(&self, report: &GasReport, baseline: &GasReport, warn: fn(&str)) -> io::Result<()> {
        match report.missing_of(baseline) {
            (_, false) => return Err(io::Error::other("gas was not compared: nothing in the saved report has run")),
            (missing, true) if missing.is_empty() => {}
            (missing, true) => warn(&format!("these of the saved gas report have not run: {}", missing.join(", "))),
        }
        let rises = report.rises_over(baseline, self.options.gas_tolerance.unwrap_or(0.0));
        if rises.is_empty() {
            Ok(())
        } else {
            Err(io::Error::other(format!("gas has risen:\n  {}", rises.join("\n  "))))
        }
    }
}

fn cannot_write(path: &Path, cause: &io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("cannot write {}: {cause}", path.display()))
}
