//! The table of methods. A handler is a plain function, whose argument types say how to read the parameters.

use std::sync::Arc;

use alloy_primitives::map::HashMap;

use crate::context::{Answer, RequestContext};
use crate::error::Result;
use crate::params::json::{Json, Param, argument};

/// Each cheat method is registered under all of these prefixes, because client libraries put the prefix of the node
/// that they expect before any cheat's name.
pub const CHEAT_PREFIXES: [&str; 4] = ["anvil_", "hardhat_", "ganache_", "evm_"];
/// The stack size for trace methods. A call trace nests as deep as the EVM's 1,024 frames, and is serialised
/// recursively.
const TRACE_STACK_SIZE: usize = 16 << 20;

#[derive(Default)]
pub(crate) struct Registry(HashMap<String, Method>);

#[derive(Clone)]
pub(crate) struct Method {
    /// Whether the method changes the node. One client's writes keep their order, and a stopping node refuses them.
    pub(crate) writes: bool,
    handler: Arc<ErasedHandler>,
}

type ErasedHandler = dyn Fn(&RequestContext<'_>, &[Json<'_>]) -> Result<()> + Send + Sync;

pub(crate) trait Handler<Arguments>: Send + Sync + 'static {
    fn run(&self, ctx: &RequestContext<'_>, params: &[Json<'_>]) -> Result<()>;
}

/// In the methods that add a handler, `names` are separated by spaces, and `*_` stands for each of [`CHEAT_PREFIXES`].
/// Adding a name again replaces its handler.
impl Registry {
    /// Adds a method that changes nothing.
    pub(crate) fn read<A>(&mut self, names: &str, handler: impl Handler<A>) {
        self.insert(names, false, Arc::new(move |ctx, params| handler.run(ctx, params)));
    }

    /// Adds a method that changes the chain, the wallet, or the filters.
    pub(crate) fn write<A>(&mut self, names: &str, handler: impl Handler<A>) {
        self.insert(names, true, Arc::new(move |ctx, params| handler.run(ctx, params)));
    }

    /// Adds a method that changes nothing, and may recurse deeper than a thread's usual stack allows.
    pub(crate) fn trace<A>(&mut self, names: &str, handler: impl Handler<A>) {
        self.insert(
            names,
            false,
            Arc::new(move |ctx, params| stacker::grow(TRACE_STACK_SIZE, || handler.run(ctx, params))),
        );
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Method> {
        self.0.get(name)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    fn insert(&mut self, names: &str, writes: bool, handler: Arc<ErasedHandler>) {
        let method = Method { writes, handler };
        for name in names.split(' ') {
            match name.strip_prefix("*_") {
                Some(cheat) => self.0.extend(CHEAT_PREFIXES.map(|prefix| ([prefix, cheat].concat(), method.clone()))),
                None => _ = self.0.insert(name.into(), method.clone()),
            }
        }
    }
}

impl Method {
    pub(crate) fn run(&self, ctx: &RequestContext<'_>, params: &[Json<'_>]) -> Result<()> {
        (self.handler)(ctx, params)
    }
}

macro_rules! handler {
    ($($argument:ident $index:literal),*) => {
        impl<F, R, $($argument: Param),*> Handler<($($argument,)*)> for F
        where
            F: Fn(&RequestContext<'_>, $($argument),*) -> Result<R> + Send + Sync + 'static,
            R: Answer,
        {
            fn run(&self, ctx: &RequestContext<'_>, _params: &[Json<'_>]) -> Result<()> {
                self(ctx, $(argument::<$argument>(_params, $index)?),*)?.write(ctx)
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
handler!(A 0, B 1, C 2, D 3, E 4, G 5);
