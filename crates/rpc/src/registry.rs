//! The table of methods. A handler is a plain function, whose argument types say how to read the parameters.

use std::cell::RefCell;
use std::io;
use std::ops::Deref;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use alloy_primitives::map::HashMap;
use devnode_chain::{ChainError, ChainView};
use devnode_state::take_failure;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::params::{Json, Param};
use crate::{Node, Session, fork, methods};

/// Each cheat answers under all of these, since clients put their peer's name before any of them.
pub const CHEAT_PREFIXES: [&str; 4] = ["anvil_", "hardhat_", "ganache_", "evm_"];

/// A result this small is never refused for the size of its batch's reply: its request may have changed the chain.
const SMALL_REPLY: usize = 4096;

pub(crate) static METHODS: LazyLock<Registry> = LazyLock::new(methods::all);

pub fn method_names() -> impl Iterator<Item = &'static str> {
    METHODS.0.keys().map(String::as_str)
}

/// One request as its handler sees it.
pub(crate) struct RequestContext<'a> {
    pub(crate) session: &'a Session,
    pub(crate) method: &'a str,
    /// The chain when the request began.
    pub(crate) view: Arc<ChainView>,
    pub(crate) now: Duration,
    pub(crate) out: RefCell<&'a mut Vec<u8>>,
}

/// The answer of a handler that has written its result to [`RequestContext::out`] itself.
pub(crate) struct Written;

type Erased = Arc<dyn Fn(&RequestContext<'_>, &[Json<'_>]) -> Result<()> + Send + Sync>;

#[derive(Default)]
pub(crate) struct Registry(HashMap<String, Erased>);

pub(crate) trait Handler<Arguments>: Send + Sync + 'static {
    fn run(&self, call: &RequestContext<'_>, params: &[Json<'_>]) -> Result<()>;
}

pub(crate) trait Answer {
    fn write(self, call: &RequestContext<'_>) -> Result<()>;
}

impl Registry {
    /// `names` are separated by spaces. A name added again takes its new handler.
    pub(crate) fn add<A>(&mut self, names: &str, handler: impl Handler<A>) {
        self.insert(&[""], names, Arc::new(move |call, params| handler.run(call, params)));
    }

    pub(crate) fn cheat<A>(&mut self, names: &str, handler: impl Handler<A>) {
        self.insert(&CHEAT_PREFIXES, names, Arc::new(move |call, params| handler.run(call, params)));
    }

    pub(crate) fn run(&self, call: &RequestContext<'_>, params: &[Json<'_>]) -> Result<()> {
        let handler = self.0.get(call.method).ok_or_else(|| Error::UnknownMethod(call.method.into()))?;
        if !call.allows_cheats && !is_standard(call.method) {
            return Err(Error::NoCheats(call.method.into()));
        }
        let outcome = fork::try_upstream(call, params)
            .and_then(|is_answered| if is_answered { Ok(()) } else { handler(call, params) });
        take_failure().map_or(outcome, |cause| Err(ChainError::Unavailable(cause).into()))
    }

    fn insert(&mut self, prefixes: &[&str], names: &str, handler: Erased) {
        for name in names.split(' ') {
            self.0.extend(prefixes.iter().map(|prefix| ([prefix, name].concat(), handler.clone())));
        }
    }
}

impl RequestContext<'_> {
    pub(crate) fn write(&self, value: &impl Serialize) -> Result<()> {
        let mut out = self.out.borrow_mut();
        let end = self.end_of_reply(&out);
        serde_json::to_writer(Bounded { out: &mut out, end }, value).map_err(|_| self.too_large())
    }

    /// A list of items that write their own JSON.
    pub(crate) fn write_list<T>(&self, items: &[T], write: impl Fn(&T, &mut Vec<u8>)) -> Result<Written> {
        let mut out = self.out.borrow_mut();
        let end = self.end_of_reply(&out);
        out.push(b'[');
        for (index, item) in items.iter().enumerate() {
            out.extend((index > 0).then_some(b','));
            write(item, &mut out);
            if out.len() >= end {
                return Err(self.too_large());
            }
        }
        out.push(b']');
        Ok(Written)
    }

    fn end_of_reply(&self, so_far: &[u8]) -> usize {
        self.limits.reply_size.max(so_far.len() + SMALL_REPLY)
    }

    fn too_large(&self) -> Error {
        Error::Limit { what: "the reply's bytes", limit: self.limits.reply_size, flag: "replySize" }
    }

    /// The answer of a cheat that has nothing to tell.
    pub(crate) fn done(&self) -> Result<Option<bool>> {
        Ok(self.dialect.answers_true.iter().any(|prefix| self.method.starts_with(prefix)).then_some(true))
    }
}

impl Deref for RequestContext<'_> {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.session.node
    }
}

impl<T: Serialize> Answer for T {
    fn write(self, call: &RequestContext<'_>) -> Result<()> {
        call.write(&self)
    }
}

impl Answer for Written {
    fn write(self, _: &RequestContext<'_>) -> Result<()> {
        Ok(())
    }
}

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

/// Whether a real node has the method or has had it, or it is one of ours that only reads.
fn is_standard(method: &str) -> bool {
    match method.split_once('_') {
        Some(("eth", name)) => name != "sendUnsignedTransaction",
        Some(("devnode", name)) => !matches!(name, "restore" | "dropBranch" | "importKeystore" | "privateKey"),
        Some(("personal", name)) => !matches!(name, "newAccount" | "importRawKey"),
        Some((namespace, _)) => {
            matches!(namespace, "net" | "web3" | "rpc" | "txpool" | "debug" | "trace" | "ots" | "erigon")
        }
        None => false,
    }
}

pub(crate) fn argument<T: Param>(params: &[Json<'_>], index: usize) -> Result<T> {
    match params.get(index).filter(|json| !json.is_null()) {
        Some(json) => json.read().map_err(|cause| Error::Params(format!("invalid argument {index}: {cause}"))),
        None => T::absent().ok_or_else(|| Error::Params(format!("missing value for required argument {index}"))),
    }
}

macro_rules! handler {
    ($($argument:ident $index:literal),*) => {
        impl<F, R, $($argument: Param),*> Handler<($($argument,)*)> for F
        where
            F: Fn(&RequestContext<'_>, $($argument),*) -> Result<R> + Send + Sync + 'static,
            R: Answer,
        {
            fn run(&self, call: &RequestContext<'_>, _params: &[Json<'_>]) -> Result<()> {
                self(call, $(argument::<$argument>(_params, $index)?),*)?.write(call)
            }
        }
    };
}

handler!();
handler!(A 0);
handler!(A 0, B 1);
handler!(A 0, B 1, C 2);
handler!(A 0, B 1, C 2, D 3);
handler!(A 0, B 1, C 2, D 3, E 4);
