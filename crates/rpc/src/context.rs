//! The context that a method handler gets for one request, and the types that it may return.

use std::cell::{Cell, RefCell};
use std::io;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::ChainView;
use devnode_config::ResponseFormat;
use devnode_node::{Node, NodeError, PendingReceipt, Subscriber, TrustLevel};
use serde::Serialize;

use crate::error::{Error, Result};

/// A result of up to this many bytes is written even if its batch's reply is over the size limit, because its request
/// may have changed the chain.
const SMALL_RESULT: usize = 4096;

pub(crate) struct RequestContext<'a> {
    pub(crate) node: &'a Node,
    pub(crate) trust: TrustLevel,
    /// The receiver of subscription notifications. Only a persistent connection has one.
    pub(crate) subscriber: Option<&'a Arc<dyn Subscriber>>,
    pub(crate) method: &'a str,
    /// The chain when the request began.
    pub(crate) view: Arc<ChainView>,
    pub(crate) now: Duration,
    /// The reply so far, to which the result is appended.
    pub(crate) out: RefCell<&'a mut Vec<u8>>,
    /// Set instead of a result by a method that waits for a receipt (EIP-7966).
    pub(crate) pending: Cell<Option<PendingReceipt>>,
}

/// What a handler may return.
pub(crate) trait Answer {
    fn write(self, ctx: &RequestContext<'_>) -> Result<()>;
}

/// Returned by a handler that has appended its result to [`RequestContext::out`] itself.
pub(crate) struct Written;

/// Returned by a handler whose result is the receipt of its transaction, once that is mined (EIP-7966).
pub(crate) struct AwaitReceipt(pub(crate) PendingReceipt);

impl RequestContext<'_> {
    pub(crate) fn format(&self) -> ResponseFormat {
        self.node.dialect().format
    }

    pub(crate) fn reply_limit(&self) -> usize {
        self.node.options().limits.reply_size
    }

    pub(crate) fn write(&self, value: &impl Serialize) -> Result<()> {
        let mut out = self.out.borrow_mut();
        let end = self.end_of_reply(&out);
        serde_json::to_writer(Bounded { out: &mut out, end }, value).map_err(|_| self.too_large())
    }

    /// Writes a list of items that write their own JSON.
    pub(crate) fn write_list<T>(
        &self,
        items: impl Iterator<Item = Result<T, NodeError>>,
        write: impl Fn(&T, &mut Vec<u8>),
    ) -> Result<Written> {
        let mut out = self.out.borrow_mut();
        let end = self.end_of_reply(&out);
        out.push(b'[');
        for (index, item) in items.enumerate() {
            out.extend((index > 0).then_some(b','));
            write(&item?, &mut out);
            if out.len() >= end {
                return Err(self.too_large());
            }
        }
        out.push(b']');
        Ok(Written)
    }

    /// Whether the dialect returns `true` from this cheat method, where Anvil returns `null`.
    pub(crate) fn prefixes_returning_true(&self) -> bool {
        self.node.dialect().prefixes_returning_true.iter().any(|prefix| self.method.starts_with(prefix))
    }

    /// Turns the outcome of a cheat method that has no result into `true` or `null`, depending on the dialect.
    pub(crate) fn done(&self, outcome: Result<(), NodeError>) -> Result<Option<bool>> {
        outcome?;
        Ok(self.prefixes_returning_true().then_some(true))
    }

    fn end_of_reply(&self, so_far: &[u8]) -> usize {
        self.reply_limit().max(so_far.len() + SMALL_RESULT)
    }

    fn too_large(&self) -> Error {
        NodeError::Limit { what: "the reply's bytes", limit: self.reply_limit(), flag: "replySize" }.into()
    }
}

impl<T: Serialize> Answer for T {
    fn write(self, ctx: &RequestContext<'_>) -> Result<()> {
        ctx.write(&self)
    }
}

impl Answer for Written {
    fn write(self, _: &RequestContext<'_>) -> Result<()> {
        Ok(())
    }
}

impl Answer for AwaitReceipt {
    fn write(self, ctx: &RequestContext<'_>) -> Result<()> {
        ctx.pending.set(Some(self.0));
        Ok(())
    }
}

/// A writer that fails once `out` would grow past `end`.
struct Bounded<'a> {
    out: &'a mut Vec<u8>,
    end: usize,
}

impl io::Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.out.len() + bytes.len() > self.end {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.out.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
