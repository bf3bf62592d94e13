//! What geth reports for an opcode that fails: its error text, and the gas that it would have cost.
//!
//! revm tells only the kind of a halt, and has by then consumed the operands and the gas. So the operands are saved
//! before each opcode, and the cost is worked out from them if it fails.

use alloy_primitives::{Address, U256};
use revm::bytecode::opcode::*;
use revm::interpreter::instructions::gas_table_spec;
use revm::interpreter::interpreter_types::{Jumps, LoopControl};
use revm::interpreter::{FrameInput, InstructionResult, Interpreter, InterpreterAction, SuccessOrHalt};
use revm::primitives::hardfork::SpecId;

use super::live_state::LiveState;
use crate::Halt;
use crate::evm::Context;

pub(super) const REVERTED: &str = "execution reverted";
/// geth refuses to price memory beyond this size, at which the square of its word count would overflow.
const MAX_PRICED_MEMORY: u64 = 0x1f_ffff_ffe0;

/// An opcode that is about to execute.
#[derive(Clone, Copy, Default)]
pub(super) struct Attempt {
    pub(super) op: u8,
    pub(super) gas: u64,
    /// The top of the stack, with the top word first. Missing words are zero. For speed, it is saved only for the opcodes
    /// that use memory or state, or whose cost varies.
    pub(super) operands: [U256; 7],
    pub(super) memory_size: usize,
    stack_size: usize,
    /// The part of the cost that depends on the state: cold access, a slot's values and a new account.
    state_gas: u64,
}

/// How an opcode ended.
pub(super) struct StepEnd {
    pub(super) cost: u64,
    pub(super) error: Option<String>,
    /// Whether the stack or the gas did not allow the opcode to start. geth gives such an error with the step, and any
    /// other as a fault after it.
    pub(super) was_refused: bool,
}

impl Attempt {
    #[inline]
    pub(super) fn capture(&mut self, interpreter: &Interpreter, context: &Context<'_>) {
        let stack = interpreter.stack.data();
        self.op = interpreter.bytecode.opcode();
        self.gas = interpreter.gas.remaining();
        self.stack_size = stack.len();
        self.state_gas = 0;
        self.memory_size = interpreter.memory.len();
        let uses_state =
            matches!(self.op, BALANCE | EXTCODESIZE | EXTCODECOPY | EXTCODEHASH | SLOAD | SSTORE | CREATE..);
        let uses_operands = matches!(self.op, EXP | KECCAK256 | CALLDATACOPY | CODECOPY | RETURNDATACOPY | MLOAD..=MSTORE8 | TLOAD..=MCOPY | LOG0..=LOG4);
        if uses_state || uses_operands {
            self.operands = std::array::from_fn(|below| stack.iter().nth_back(below).copied().unwrap_or_default());
        }
        if uses_state {
            self.state_gas = self.price_state(interpreter.input.target_address, context);
        }
    }

    pub(super) fn has_slot_operands(&self) -> bool {
        matches!((self.op, self.stack_size), (SLOAD, 1..) | (SSTORE, 2..))
    }

    pub(super) fn address(&self, operand: usize) -> Address {
        Address::from_word(self.operands[operand].into())
    }

    /// The offsets and lengths of the memory that the opcode uses. If it writes any at once, that comes first.
    pub(super) fn memory_ranges(&self) -> [(U256, U256); 2] {
        let range = |offset: usize, length: usize| (self.operands[offset], self.operands[length]);
        let none = (U256::ZERO, U256::ZERO);
        match self.op {
            MLOAD | MSTORE => [(self.operands[0], U256::from(32)), none],
            MSTORE8 => [(self.operands[0], U256::ONE), none],
            KECCAK256 | LOG0..=LOG4 | RETURN | REVERT => [range(0, 1), none],
            CALLDATACOPY | CODECOPY | RETURNDATACOPY => [range(0, 2), none],
            MCOPY => [range(0, 2), range(1, 2)],
            EXTCODECOPY => [range(1, 3), none],
            CREATE | CREATE2 => [range(1, 2), none],
            CALL | CALLCODE => [range(3, 4), range(5, 6)],
            DELEGATECALL | STATICCALL => [range(2, 3), range(4, 5)],
            _ => [none, none],
        }
    }

    #[inline]
    pub(super) fn end(&self, interpreter: &mut Interpreter, context: &Context<'_>) -> StepEnd {
        let spent = self.gas.saturating_sub(interpreter.gas.remaining());
        let (cost, error) = match interpreter.bytecode.action() {
            // In geth, a call's cost includes the gas forwarded to the callee, but a creation's does not.
            Some(InterpreterAction::NewFrame(FrameInput::Create(inputs))) => {
                (spent.saturating_sub(inputs.gas_limit()), None)
            }
            Some(InterpreterAction::Return(end)) if end.result.is_revert() => (spent, Some(REVERTED.to_owned())),
            Some(InterpreterAction::Return(end)) if !end.result.is_ok() => {
                return self.halted(end.result, spent, context.cfg.spec);
            }
            _ => (spent, None),
        };
        StepEnd { cost, error, was_refused: false }
    }

    #[cold]
    fn halted(&self, result: InstructionResult, spent: u64, spec: SpecId) -> StepEnd {
        use InstructionResult::*;
        let refused = |cost, error: &str| StepEnd { cost, error: Some(error.to_owned()), was_refused: true };
        let faulted = |cost, error| StepEnd { cost, error: Some(error), was_refused: false };
        let Some(known) = OpCode::new(self.op).filter(|_| !matches!(result, NotActivated | InvalidFEOpcode)) else {
            return faulted(0, format!("invalid opcode: {}", opcode_name(self.op)));
        };
        let (inputs, outputs) = (usize::from(known.inputs()), usize::from(known.outputs()));
        let constant = self.constant_gas(spec);
        if self.stack_size < inputs {
            return refused(constant, &format!("stack underflow ({} <=> {inputs})", self.stack_size));
        }
        if self.stack_size + outputs > 1024 + inputs {
            return refused(
                constant,
                &format!("stack limit reached {} ({})", self.stack_size, 1024 + inputs - outputs),
            );
        }
        if self.gas < constant {
            return refused(constant, "out of gas");
        }
        let memory_gas = match self.price_memory() {
            Ok(gas) => gas,
            Err(error) => return refused(constant, error),
        };
        // The prices here are those before Amsterdam, which charges for state apart (EIP-8037).
        let cost = if spec >= SpecId::AMSTERDAM {
            spent
        } else {
            [self.static_gas(spec), memory_gas, self.state_gas, self.price_length(spec)]
                .into_iter()
                .fold(0, u64::saturating_add)
        };
        match result {
            ReentrancySentryOOG => refused(constant, "out of gas: not enough gas for reentrancy sentry"),
            CreateInitCodeSizeLimit => {
                refused(constant, &format!("out of gas: max initcode size exceeded: size {}", self.operands[2]))
            }
            _ if self.gas < cost => refused(cost, "out of gas"),
            OutOfGas | MemoryOOG | MemoryLimitOOG | InvalidOperandOOG => refused(cost, "out of gas"),
            _ => faulted(cost, halt_text(result)),
        }
    }

    fn static_gas(&self, spec: SpecId) -> u64 {
        // revm charges the base cost of a creation as dynamic gas, so its table lacks it.
        let creation = if matches!(self.op, CREATE | CREATE2) { 32_000 } else { 0 };
        u64::from(gas_table_spec(spec)[usize::from(self.op)]) + creation
    }

    /// What geth charges before it looks at the operands. For a few opcodes that is less than revm's static gas.
    fn constant_gas(&self, spec: SpecId) -> u64 {
        match self.op {
            EXP | LOG0..=LOG4 => 0,
            SLOAD if spec >= SpecId::BERLIN => 0,
            SELFDESTRUCT if spec < SpecId::BERLIN => 0,
            _ => self.static_gas(spec),
        }
    }

    fn price_memory(&self) -> Result<u64, &'static str> {
        let mut size = self.memory_size as u64;
        for (offset, length) in self.memory_ranges().into_iter().filter(|(_, length)| !length.is_zero()) {
            let end = offset.checked_add(length).and_then(|end| u64::try_from(end).ok()?.checked_next_multiple_of(32));
            size = size.max(end.ok_or("gas uint64 overflow")?);
        }
        if size > MAX_PRICED_MEMORY {
            return Err("out of gas: gas uint64 overflow");
        }
        let price = |bytes: u64| 3 * (bytes / 32) + (bytes / 32).pow(2) / 512;
        Ok(price(size) - price(self.memory_size as u64))
    }

    /// The part of the cost that grows with the length of the data. [`Self::price_memory`] has bounded that length.
    fn price_length(&self, spec: SpecId) -> u64 {
        let length = self.memory_ranges()[0].1.saturating_to::<u64>();
        let words = length.div_ceil(32);
        // EIP-3860.
        let init_code = if spec >= SpecId::SHANGHAI { 2 * words } else { 0 };
        match self.op {
            EXP => self.operands[1].byte_len() as u64 * if spec >= SpecId::SPURIOUS_DRAGON { 50 } else { 10 },
            KECCAK256 => 6 * words,
            CALLDATACOPY | CODECOPY | RETURNDATACOPY | MCOPY | EXTCODECOPY => 3 * words,
            LOG0..=LOG4 => 375 * u64::from(self.op - LOG0) + 8 * length,
            CREATE => init_code,
            CREATE2 => init_code + 6 * words,
            _ => 0,
        }
    }

    /// A failed fetch counts as an empty account here. The opcode itself then fails the execution.
    #[inline(never)]
    fn price_state(&self, contract: Address, context: &Context<'_>) -> u64 {
        let spec = context.cfg.spec;
        let state = LiveState::of(context);
        let journal = &context.journaled_state.inner;
        let key = self.operands[0];
        // EIP-2929.
        let if_cold = |is_cold: bool, gas| if is_cold && spec >= SpecId::BERLIN { gas } else { 0 };
        let if_cold_account = |address, gas| {
            let is_loaded =
                journal.state.get(&address).is_some_and(|it| !it.is_cold_transaction_id(journal.transaction_id));
            if_cold(!is_loaded && journal.warm_addresses.is_cold(&address), gas)
        };
        let if_cold_slot = |gas| {
            let slot = journal.state.get(&contract).and_then(|account| account.storage.get(&key));
            let is_loaded = slot.is_some_and(|it| !it.is_cold_transaction_id(journal.transaction_id));
            if_cold(!is_loaded && !journal.warm_addresses.is_storage_warm(&contract, &key), gas)
        };
        // EIP-161.
        let if_new_account = |address, gets_value: bool| {
            let is_new = if spec >= SpecId::SPURIOUS_DRAGON {
                gets_value && state.account(address).unwrap_or_default().is_none_or(|it| it.is_empty())
            } else {
                state.account(address).unwrap_or_default().is_none()
            };
            if is_new { 25_000 } else { 0 }
        };
        match self.op {
            BALANCE | EXTCODESIZE | EXTCODECOPY | EXTCODEHASH => if_cold_account(self.address(0), 2500),
            SLOAD => if_cold_slot(2000),
            SSTORE => {
                let original = state.base.slot(contract, key).unwrap_or_default();
                let current = state.slot(contract, key).unwrap_or_default();
                if_cold_slot(2100) + price_store(original, current, self.operands[1], spec)
            }
            CALL | CALLCODE | DELEGATECALL | STATICCALL => {
                let has_value = matches!(self.op, CALL | CALLCODE) && !self.operands[2].is_zero();
                let new_account = if self.op == CALL { if_new_account(self.address(1), has_value) } else { 0 };
                if_cold_account(self.address(1), 2500) + new_account + if has_value { 9000 } else { 0 }
            }
            SELFDESTRUCT if spec >= SpecId::TANGERINE => {
                let has_value = state.account(contract).unwrap_or_default().is_some_and(|it| !it.balance.is_zero());
                if_cold_account(self.address(0), 2600) + if_new_account(self.address(0), has_value)
            }
            _ => 0,
        }
    }
}

/// The cost of `SSTORE` on a warm slot (EIP-2200, EIP-2929).
fn price_store(original: U256, current: U256, new: U256, spec: SpecId) -> u64 {
    if spec < SpecId::ISTANBUL {
        return if current.is_zero() && !new.is_zero() { 20_000 } else { 5000 };
    }
    let (unchanged, reset) = if spec >= SpecId::BERLIN { (100, 2900) } else { (800, 5000) };
    if current == new || original != current {
        unchanged
    } else if original.is_zero() {
        20_000
    } else {
        reset
    }
}

/// geth's name for an opcode.
pub(super) fn opcode_name(op: u8) -> String {
    OpCode::new(op).map_or_else(|| format!("opcode {op:#x} not defined"), |known| known.as_str().to_owned())
}

/// geth's text for a frame's failure, where the text needs no operands.
pub(super) fn halt_text(result: InstructionResult) -> String {
    match result {
        InstructionResult::Revert => REVERTED.into(),
        InstructionResult::CallTooDeep => "max call depth exceeded".into(),
        InstructionResult::OutOfFunds => "insufficient balance for transfer".into(),
        InstructionResult::PrecompileError => "precompiled failed".into(),
        _ => SuccessOrHalt::from(result)
            .to_halt()
            .map_or_else(|| format!("{result:?}"), |reason| Halt::from_reason(reason).to_string()),
    }
}
