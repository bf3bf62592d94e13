//! Eras in a database's history file. Each is its parts, perhaps a snapshot, and a header that says where those are.

use std::io;
use std::sync::Arc;

use devnode_chain::{Change, Era};
use devnode_state::{FetchError, State};

use super::states::Base;
use super::{PackedEra, Storage, Summary, compress, decompress, malformed, put_changes};
use crate::history::{Extent, History};
use crate::records::Record;
use crate::wire::{Wire, by_fields, get, put};

pub(super) struct OnDisk {
    history: History,
    header: Extent,
    layout: Layout,
    /// It is set if there is no snapshot.
    previous: Option<Arc<PackedEra>>,
}

struct Layout {
    parts: Vec<Extent>,
    snapshot: Option<Extent>,
    /// How many more accounts and slots may change after this era before another snapshot is due. An era that changes none
    /// counts as one, since a rebuild visits it too.
    allowance: u64,
}

by_fields!(Layout { parts, snapshot, allowance });

impl Wire for Summary {
    fn put(&self, out: &mut Vec<u8>) {
        let specs: Vec<_> = self.specs.iter().map(|spec| Record::Change(Change::ChainSpec(spec.clone()))).collect();
        put!(out; &self.first, &self.last, &self.chunks, &specs, &self.keys, &self.edits, &self.continues);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let spec = |record| if let Record::Change(Change::ChainSpec(spec)) = record { Some(spec) } else { None };
        Some(Self {
            first: get(input)?,
            last: get(input)?,
            chunks: get(input)?,
            specs: Vec::get(input)?.into_iter().map(spec).collect::<Option<_>>()?,
            keys: get(input)?,
            edits: get(input)?,
            continues: get(input)?,
        })
    }
}

impl OnDisk {
    pub(super) fn part(&self, index: usize) -> Result<Vec<u8>, FetchError> {
        decompress(&self.history.read(*self.layout.parts.get(index).ok_or_else(malformed)?)?)
    }

    pub(super) fn base(&self) -> Result<Base, FetchError> {
        match self.layout.snapshot {
            Some(snapshot) => Ok(Base::Snapshot(decompress(&self.history.read(snapshot)?)?)),
            None => self.previous.clone().map(Base::Previous).ok_or_else(malformed),
        }
    }
}

pub(crate) fn open_all(history: &History, headers: &[Extent], blank: &State) -> Result<Vec<Arc<dyn Era>>, FetchError> {
    let (mut previous, cache) = (None, Arc::default());
    let open = |&header: &Extent| {
        let (summary, layout): (Summary, Layout) = get(&mut &history.read(header)?[..]).ok_or_else(malformed)?;
        let disk = OnDisk {
            history: history.clone(),
            header,
            previous: previous.take().filter(|_| layout.snapshot.is_none()),
            layout,
        };
        let era = PackedEra::new(summary, Storage::Disk(disk), blank.clone(), Arc::clone(&cache));
        Ok(previous.insert(era).clone() as Arc<dyn Era>)
    };
    headers.iter().map(open).collect()
}

/// No era lets go of its memory until all are safely on the disk.
pub(crate) fn store_all(history: &History, eras: &[Arc<PackedEra>]) -> io::Result<Vec<Extent>> {
    let (mut headers, mut written, mut allowance) = (Vec::new(), Vec::new(), None::<u64>);
    for (index, era) in eras.iter().enumerate() {
        let parts = match &*era.storage() {
            Storage::Memory(memory) => {
                memory.parts.iter().map(|part| history.append(part)).collect::<io::Result<_>>()?
            }
            Storage::Disk(disk) => {
                headers.push(disk.header);
                allowance = Some(disk.layout.allowance);
                continue;
            }
        };
        let layout = match allowance
            .and_then(|left| left.checked_sub(era.summary.edits.max(1)))
            .filter(|_| era.summary.continues)
        {
            Some(allowance) => Layout { parts, snapshot: None, allowance },
            None => {
                let mut records = Vec::new();
                let first_state = era.state_at(era.summary.first).map_err(io::Error::other)?;
                let allowance = put_changes(None, &first_state, &mut records);
                Layout { parts, snapshot: Some(history.append(&compress(&records))?), allowance }
            }
        };
        let mut bytes = Vec::new();
        put!(&mut bytes; &era.summary, &layout);
        let header = history.append(&bytes)?;
        headers.push(header);
        allowance = Some(layout.allowance);
        let previous = layout.snapshot.is_none().then(|| eras[index - 1].clone());
        written.push((era, OnDisk { history: history.clone(), header, layout, previous }));
    }
    if !written.is_empty() {
        history.sync()?;
    }
    written.into_iter().for_each(|(era, disk)| *era.storage.write() = Arc::new(Storage::Disk(disk)));
    Ok(headers)
}
