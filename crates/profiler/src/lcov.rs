//! Writes coverage as an LCOV tracefile, which several nodes may add to.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use devnode_platform::{Readers, files};
use parking_lot::Mutex;

use crate::coverage::{Coverage, FileCoverage};

/// The tracefiles that this process has written.
static WRITTEN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

type Tracefile = BTreeMap<String, FileCoverage>;

impl Coverage {
    /// Adds to what the file holds if `appends` is set, or if this process has written it before, as a test run with a
    /// node for each test does. Otherwise it replaces the file.
    pub fn save(&self, path: &Path, appends: bool) -> io::Result<()> {
        let mut written = WRITTEN.lock();
        let appends = !written.insert(path.into()) || appends;
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        // A rename would replace a link, a pipe or a device such as /dev/stdout.
        if path.metadata().is_ok_and(|it| !it.is_file()) {
            return std::fs::write(path, render(&self.merged_with(path, false)?));
        }
        let path = &path.read_link().map_or(path.into(), |target| path.with_file_name("").join(target));
        // Holding the new file keeps other processes out, from the reading of the old one to the rename.
        let temporary = path.with_added_extension("new");
        let mut file = files::create_held(&temporary, Readers::Usual)?;
        let saved = self.merged_with(path, appends).and_then(|all| file.write_all(render(&all).as_bytes()));
        saved.and_then(|()| files::replace(&temporary, path)).inspect_err(|_| _ = std::fs::remove_file(&temporary))
    }

    fn merged_with(&self, path: &Path, appends: bool) -> io::Result<Tracefile> {
        let mut all = match appends.then(|| devnode_text::read(path)) {
            Some(Ok(text)) => parse(&text).map_err(io::Error::other)?,
            Some(Err(error)) if error.cause.kind() != ErrorKind::NotFound => return Err(error.cause),
            _ => Tracefile::new(),
        };
        let folder = std::env::current_dir().unwrap_or_default();
        for (file, (_, own)) in &self.0 {
            let sum = all.entry(file.strip_prefix(&folder).unwrap_or(file).display().to_string()).or_default();
            own.lines.iter().for_each(|(&line, &hits)| add(sum.lines.entry(line).or_default(), hits));
            own.branches.iter().for_each(|(&arm, &hits)| add(sum.branches.entry(arm).or_default(), hits));
            own.functions.iter().for_each(|(name, &(line, hits))| {
                add(&mut sum.functions.entry(name.clone()).or_insert((line, 0)).1, hits)
            });
        }
        Ok(all)
    }
}

fn add(sum: &mut u64, hits: u64) {
    *sum = sum.saturating_add(hits);
}

fn render(all: &Tracefile) -> String {
    let mut text = String::new();
    for (path, file) in all {
        let [lines, branches, functions] = file.shares();
        _ = writeln!(text, "TN:\nSF:{path}");
        file.functions.iter().for_each(|(name, (line, _))| _ = writeln!(text, "FN:{line},{name}"));
        file.functions.iter().for_each(|(name, (_, hits))| _ = writeln!(text, "FNDA:{hits},{name}"));
        _ = writeln!(text, "FNF:{}\nFNH:{}", functions.found, functions.hit);
        for (&(line, branch, arm), hits) in &file.branches {
            // A dash says that the branch itself was never reached.
            let is_reached =
                file.branches.range((line, branch, 0)..=(line, branch, usize::MAX)).any(|(_, &hits)| hits > 0);
            _ = writeln!(text, "BRDA:{line},{branch},{arm},{}", if is_reached { hits.to_string() } else { "-".into() });
        }
        _ = writeln!(text, "BRF:{}\nBRH:{}", branches.found, branches.hit);
        file.lines.iter().for_each(|(line, hits)| _ = writeln!(text, "DA:{line},{hits}"));
        _ = writeln!(text, "LF:{}\nLH:{}\nend_of_record", lines.found, lines.hit);
    }
    text
}

fn parse(text: &str) -> Result<Tracefile, String> {
    let mut all = Tracefile::new();
    let mut path = None;
    for (index, record) in text.lines().map(str::trim).enumerate() {
        let (tag, rest) = record.split_once(':').unwrap_or((record, ""));
        let fields: Vec<_> = rest.split(',').map(str::trim).collect();
        let number = |index: usize| fields.get(index)?.parse::<usize>().ok();
        let hits = |index: usize| {
            if fields.get(index) == Some(&"-") { Some(0) } else { fields.get(index)?.parse::<u64>().ok() }
        };
        let mut read = || {
            match tag {
                "" | "TN" | "FNF" | "FNH" | "BRF" | "BRH" | "LF" | "LH" => {}
                "SF" => path = Some(rest.trim().to_owned()),
                "end_of_record" => path = None,
                _ => {
                    let file = all.entry(path.clone()?).or_default();
                    match tag {
                        "FN" => _ = file.functions.entry((*fields.last()?).into()).or_insert((number(0)?, 0)),
                        "FNDA" => add(&mut file.functions.get_mut(*fields.last()?)?.1, hits(0)?),
                        "BRDA" => add(file.branches.entry((number(0)?, number(1)?, number(2)?)).or_default(), hits(3)?),
                        "DA" => add(file.lines.entry(number(0)?).or_default(), hits(1)?),
                        _ => return None,
                    }
                }
            }
            Some(())
        };
        read().ok_or_else(|| format!("its line {} is not LCOV, so it was left as it is", index + 1))?;
    }
    Ok(all)
}
