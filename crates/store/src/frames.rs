//! The journal's binary format: a file header, then checksummed frames. A frame holds one update of the chain, and is
//! applied entirely or not at all.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::sync::Arc;

use devnode_chain::{ChainView, Change, ForkPoint, Restorer, Since, Upstream, diff_views};

use crate::history::{Extent, History};
use crate::records::Record;
use crate::wire::Wire;
use crate::{ForkMismatch, JournalError};

const MAGIC: &[u8; 8] = b"devnode\0";
/// A database's journal may refer to eras, and has the accounts that its transactions accessed. A dump's has neither.
pub(crate) const DATABASE_VERSION: u32 = 2;
pub(crate) const DUMP_VERSION: u32 = 1;
/// The size of the file header: the magic bytes, the version, the committed length, and a CRC-32 of those three.
pub(crate) const FILE_HEADER_LEN: usize = 24;
/// The size of a frame header: the length of the frame's records, and a CRC-32 of that length and the records.
const FRAME_HEAD: usize = 12;
/// When a whole chain is written, a new frame is started once the current one exceeds this size. The first ends as early as
/// it can, because damage to it is beyond repair.
const CHUNK: usize = 64 << 10;

pub(crate) type Notes = BTreeMap<String, String>;

/// Returns the upstream for a stored chain's fork point, or the reason why this node cannot continue that chain. The
/// argument is `None` if the stored chain is not a fork.
pub type Connect<'a> = &'a dyn Fn(Option<ForkPoint>) -> Result<Option<Arc<dyn Upstream>>, ForkMismatch>;

pub(crate) struct Frame(Vec<u8>);

pub(crate) struct Contents {
    pub(crate) restorer: Restorer,
    pub(crate) notes: Notes,
    pub(crate) version: u32,
    pub(crate) frames: u64,
    /// The offset at which the last rewrite ended.
    pub(crate) rewritten_len: u64,
    /// The offset at which the last valid frame ends.
    pub(crate) end: u64,
    /// The committed length from the file header. An invalid frame before this offset means that the file is damaged.
    pub(crate) committed_len: u64,
}

pub(crate) fn file_header(version: u32, length: u64) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &version.to_le_bytes(), &length.to_le_bytes()].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

impl Frame {
    pub(crate) fn new() -> Self {
        let mut bytes = Vec::with_capacity(2048);
        bytes.resize(FRAME_HEAD, 0);
        Self(bytes)
    }

    pub(crate) fn add(&mut self, record: &Record) {
        record.put(&mut self.0);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.len() == FRAME_HEAD
    }

    pub(crate) fn seal(mut self) -> Vec<u8> {
        let (head, records) = self.0.split_at_mut(FRAME_HEAD);
        head[..8].copy_from_slice(&(records.len() as u64).to_le_bytes());
        let sum = checksum(&head[..8], records);
        head[8..].copy_from_slice(&sum);
        self.0
    }
}

/// Writes a whole chain and the notes as frames. The caller writes the file header. For a database, `eras`
/// says where its history file has the view's eras.
///
/// A frame ends only after a block and its post-state, so that a repair can truncate the file at any frame boundary.
pub(crate) fn write_snapshot(
    view: &ChainView,
    notes: &Notes,
    eras: Option<&[Extent]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut frame = Frame::new();
    let mut outcome = Ok(());
    frame.add(&Record::Origin(view.upstream().map(|upstream| upstream.point())));
    notes.iter().for_each(|(name, text)| frame.add(&Record::Note(name.clone(), text.clone())));
    let mut follows_block = false;
    let mut has_state = true;
    let mut full_at = 0;
    diff_views(eras.map_or(Since::Nothing, |_| Since::Eras), view, &mut |change| {
        let mut may_end = false;
        match change {
            Change::Block(_) | Change::Span { .. } => {
                may_end = std::mem::replace(&mut follows_block, true) && has_state
            }
            Change::Prune(_) | Change::Eras(_) => follows_block = false,
            Change::NewState { is_known } => has_state = is_known,
            _ => {}
        }
        if may_end && frame.0.len() > full_at {
            full_at = CHUNK;
            let full = std::mem::replace(&mut frame, Frame::new()).seal();
            outcome = std::mem::replace(&mut outcome, Ok(())).and_then(|()| out.write_all(&full));
        }
        frame.add(&match (change, eras) {
            (Change::Eras(_), Some(extents)) => Record::Eras(extents.into()),
            (change, Some(_)) => Record::indexed(change),
            (change, None) => Record::Change(change),
        });
    })
    .map_err(io::Error::other)?;
    eras.inspect(|_| frame.add(&Record::Rewritten));
    outcome.and_then(|()| out.write_all(&frame.seal()))
}

/// Replays the journal up to its end, or up to the first frame that is incomplete or fails its checksum.
pub(crate) fn read(
    mut input: impl Read,
    connect: Connect<'_>,
    history: Option<&History>,
) -> Result<Contents, JournalError> {
    let (version, committed_len) = read_heading(&mut input)?;
    let mut rewritten_len = 0;
    let mut restorer = None;
    let mut notes = Notes::new();
    let mut frames = 0;
    let mut end = FILE_HEADER_LEN as u64;
    let mut bytes = Vec::new();
    while read_frame(&mut input, &mut bytes)? {
        let mut records = &bytes[FRAME_HEAD..];
        let apply = |restorer: &mut Restorer, change| {
            restorer.apply(change).map_err(JournalError::History)?.then_some(()).ok_or(JournalError::Damaged(end))
        };
        while !records.is_empty() {
            match (Record::get(&mut records), &mut restorer) {
                (Some(Record::Origin(point)), None) => restorer = Some(Restorer::new(connect(point)?)),
                (Some(Record::Note(name, text)), _) => _ = notes.insert(name, text),
                (Some(Record::Change(change)), Some(restorer)) => apply(restorer, change)?,
                (Some(Record::Eras(extents)), Some(restorer)) => {
                    let eras = history.ok_or(JournalError::Damaged(end))?.open_eras(&extents, restorer.blank())?;
                    apply(restorer, Change::Eras(eras))?
                }
                (Some(Record::Rewritten), _) => rewritten_len = end + bytes.len() as u64,
                _ => return Err(JournalError::Damaged(end)),
            }
        }
        (frames, end) = (frames + 1, end + bytes.len() as u64);
    }
    Ok(Contents {
        restorer: restorer.ok_or(JournalError::Damaged(end))?,
        notes,
        version,
        frames,
        rewritten_len,
        end,
        committed_len,
    })
}

/// Reads only the notes. Unlike [`read`], this needs no upstream for a fork. Damage ends the reading, and is left for
/// [`read`] to report.
pub(crate) fn read_notes(mut input: impl Read) -> Result<Notes, JournalError> {
    read_heading(&mut input)?;
    let mut notes = Notes::new();
    let mut bytes = Vec::new();
    while read_frame(&mut input, &mut bytes)? {
        let mut records = &bytes[FRAME_HEAD..];
        while let Some(record) = Record::get(&mut records) {
            if let Record::Note(name, text) = record {
                notes.insert(name, text);
            }
        }
    }
    Ok(notes)
}

/// Returns the version and the committed length.
fn read_heading(input: &mut impl Read) -> Result<(u32, u64), JournalError> {
    let mut bytes = Vec::new();
    input.take(FILE_HEADER_LEN as u64).read_to_end(&mut bytes)?;
    let rest = bytes.strip_prefix(MAGIC).ok_or(JournalError::BadMagic)?;
    let (version, rest) = rest.split_first_chunk().ok_or(JournalError::Damaged(0))?;
    match (u32::from_le_bytes(*version), rest.first_chunk().map(|length| u64::from_le_bytes(*length))) {
        (version, _) if version > DATABASE_VERSION => Err(JournalError::Newer(version)),
        (version, Some(length)) if file_header(version, length) == bytes => Ok((version, length)),
        _ => Err(JournalError::Damaged(0)),
    }
}

/// Reads one frame into `bytes`, and returns whether it is complete and its checksum matches. The buffer grows only as
/// data arrives, so a corrupt length cannot allocate more than the input holds.
fn read_frame(input: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<bool> {
    bytes.clear();
    input.take(FRAME_HEAD as u64).read_to_end(bytes)?;
    let Some(length) = bytes.first_chunk().filter(|_| bytes.len() == FRAME_HEAD).map(|it| u64::from_le_bytes(*it))
    else {
        return Ok(false);
    };
    let is_all_there = input.take(length).read_to_end(bytes)? as u64 == length;
    Ok(is_all_there && bytes[8..FRAME_HEAD] == checksum(&bytes[..8], &bytes[FRAME_HEAD..]))
}

fn checksum(length: &[u8], records: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(length);
    hasher.update(records);
    hasher.finalize().to_le_bytes()
}
