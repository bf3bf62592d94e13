//! The functions through which a JavaScript tracer reads the EVM. `script.js` builds geth's interface on them.
//!
//! Bytes, and numbers that may be large, pass as hex text. A function returns `undefined` for what is out of range.

use std::cell::RefCell;
use std::rc::Rc;

use alloy_primitives::map::AddressSet;
use alloy_primitives::{Address, B256, Bytes, U256};
use devnode_state::{FetchError, State};
use revm::interpreter::SharedMemory;
use revm::state::EvmState;
use rquickjs::{Ctx, Function, Object};

use crate::trace::attempt::opcode_name;
use crate::trace::live_state::{LiveState, padded_copy};

/// The EVM as it was before the opcode that the script is told of.
#[derive(Default)]
pub(super) struct EvmSnapshot {
    pub(super) stack: Vec<U256>,
    /// The frame's memory after the opcode. `memory_size` and `overwritten` undo what the opcode did to it.
    pub(super) memory: Option<SharedMemory>,
    pub(super) memory_size: usize,
    pub(super) overwritten: (usize, Vec<u8>),
    /// The input of each frame that has not ended.
    pub(super) inputs: Vec<Bytes>,
    /// The frame's caller, address and value.
    pub(super) contract: (Address, Address, U256),
    pub(super) base: State,
    pub(super) loaded: EvmState,
    /// The first read for the script that a fork's upstream did not answer.
    pub(super) failed_fetch: Option<FetchError>,
}

impl EvmSnapshot {
    fn memory(&self, offset: usize, length: usize) -> Option<Vec<u8>> {
        let memory = self.memory.as_ref()?.context_memory();
        let mut copy = padded_copy(memory.get(..self.memory_size)?, offset, length)?;
        let (start, old) = &self.overwritten;
        let overlap = offset.max(*start)..offset.saturating_add(length).min(start + old.len());
        if !overlap.is_empty() {
            copy[overlap.start - offset..][..overlap.len()]
                .copy_from_slice(&old[overlap.start - start..][..overlap.len()]);
        }
        Some(copy)
    }

    fn read<T>(
        &mut self,
        address: &str,
        read: impl FnOnce(LiveState<'_>, Address) -> Result<T, FetchError>,
    ) -> Option<T> {
        let outcome = read(LiveState { base: &self.base, loaded: &self.loaded }, address.parse().ok()?);
        outcome.map_err(|error| _ = self.failed_fetch.get_or_insert(error)).ok()
    }
}

pub(super) fn host<'js>(
    ctx: &Ctx<'js>,
    snapshot: &Rc<RefCell<EvmSnapshot>>,
    precompiles: AddressSet,
) -> rquickjs::Result<Object<'js>> {
    let host = Object::new(ctx.clone())?;
    macro_rules! define {
        ($name:literal, |$evm:ident $(, $argument:ident: $type:ty)*| $body:expr) => {
            let snapshot = snapshot.clone();
            let function = move |$($argument: $type),*| {
                let $evm = &mut *snapshot.borrow_mut();
                $body
            };
            host.set($name, Function::new(ctx.clone(), function)?)?;
        };
    }
    define!("stackSize", |evm| evm.stack.len());
    define!("peek", |evm, below: usize| evm.stack.iter().nth_back(below).map(|word| format!("{word:#x}")));
    define!("memorySize", |evm| evm.memory_size);
    define!("memory", |evm, offset: usize, length: usize| evm.memory(offset, length).map(hex));
    define!("caller", |evm| hex(evm.contract.0));
    define!("address", |evm| hex(evm.contract.1));
    define!("value", |evm| format!("{:#x}", evm.contract.2));
    define!("input", |evm| evm.inputs.last().map(hex));
    define!("exists", |evm, address: String| evm.read(&address, |state, it| Ok(state.account(it)?.is_some())));
    define!("balance", |evm, address: String| {
        evm.read(&address, |state, it| Ok(format!("{:#x}", state.account(it)?.unwrap_or_default().balance)))
    });
    define!("nonce", |evm, address: String| {
        evm.read(&address, |state, it| Ok(state.account(it)?.unwrap_or_default().nonce as f64))
    });
    define!("code", |evm, address: String| evm.read(&address, |state, it| state.code(it).map(hex)));
    define!("slot", |evm, address: String, key: String| {
        let key = key.parse::<B256>().ok()?;
        evm.read(&address, |state, it| state.slot(it, key.into()).map(|value| hex(B256::from(value))))
    });

    let create = |from: String, nonce: u64| Some(hex(from.parse::<Address>().ok()?.create(nonce)));
    let create2 = |from: String, salt: String, code: String| {
        Some(hex(from
            .parse::<Address>()
            .ok()?
            .create2_from_code(salt.parse::<B256>().ok()?, code.parse::<Bytes>().ok()?)))
    };
    let is_precompile = move |address: String| address.parse().is_ok_and(|it: Address| precompiles.contains(&it));
    host.set("create", Function::new(ctx.clone(), create)?)?;
    host.set("create2", Function::new(ctx.clone(), create2)?)?;
    host.set("isPrecompile", Function::new(ctx.clone(), is_precompile)?)?;
    host.set("opcodeName", Function::new(ctx.clone(), opcode_name)?)?;
    Ok(host)
}

pub(super) fn hex(bytes: impl AsRef<[u8]>) -> String {
    alloy_primitives::hex::encode_prefixed(bytes)
}
