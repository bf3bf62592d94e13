//! Seeded random programs end the same way with the engine as on revm alone.

use alloy_primitives::{U256, keccak256};
use fastrand::Rng;
use revm::bytecode::Bytecode;
use revm::bytecode::opcode::*;
use revm::context_interface::DummyHost;
use revm::handler::instructions::EthInstructions;
use revm::interpreter::interpreter::ExtBytecode;
use revm::interpreter::{InputsImpl, InstructionResult, Interpreter, SharedMemory};
use revm::primitives::hardfork::SpecId;

use crate::{Timer, install, program};

const BINARY: [u8; 21] =
    [ADD, SUB, MUL, DIV, MOD, SDIV, SMOD, EXP, SIGNEXTEND, LT, GT, SLT, SGT, EQ, AND, OR, XOR, BYTE, SHL, SHR, SAR];
const OTHERS: [u8; 15] =
    [PUSH0, POP, POP, ISZERO, ISZERO, NOT, ADDMOD, MULMOD, GAS, PC, MSIZE, CALLDATASIZE, CALLVALUE, CLZ, JUMPDEST];
/// Those on each side of a change to an instruction that the engine runs: the price of EXP, the shifts, and PUSH0.
const HARDFORKS: [SpecId; 8] = {
    use SpecId::*;
    [TANGERINE, SPURIOUS_DRAGON, BYZANTIUM, PETERSBURG, MERGE, SHANGHAI, OSAKA, AMSTERDAM]
};

struct Never;

impl Timer<DummyHost> for Never {
    fn has_expired(_: &mut DummyHost, _: bool) -> bool {
        false
    }
}

struct FirstSlice;

impl Timer<DummyHost> for FirstSlice {
    fn has_expired(_: &mut DummyHost, is_due: bool) -> bool {
        is_due
    }
}

/// How it ended, and unless that was a halt, which discards them, its gas, stack and memory.
type Ending = (InstructionResult, Option<(u64, Vec<U256>, Vec<u8>)>);

fn run<T: Timer<DummyHost>>(code: &[u8], gas: u64, spec: SpecId, has_engine: bool) -> Ending {
    crate::translate_eagerly();
    let mut instructions = EthInstructions::new_mainnet_with_spec(spec);
    if has_engine {
        install::<_, T>(&mut instructions);
    }
    let code = ExtBytecode::new_with_hash(Bytecode::new_legacy(code.to_vec().into()), keccak256(code));
    let mut interpreter = Interpreter::new(SharedMemory::new(), code, InputsImpl::default(), false, spec, gas);
    let action =
        interpreter.run_plain(instructions.instruction_table(), instructions.gas_table(), &mut DummyHost::new(spec));
    let (result, memory) = (action.instruction_result().unwrap(), interpreter.memory.context_memory().to_vec());
    match result {
        // Which of these comes first depends on when gas is charged, and nothing outside revm tells them apart.
        InstructionResult::MemoryOOG | InstructionResult::InvalidOperandOOG => (InstructionResult::OutOfGas, None),
        _ => (
            result,
            result.is_ok_or_revert().then(|| (interpreter.gas.remaining(), interpreter.stack.into_data(), memory)),
        ),
    }
}

#[track_caller]
fn compare(code: &[u8], gas: u64, spec: SpecId) -> Ending {
    let expected = run::<Never>(code, gas, spec, false);
    assert_eq!(
        run::<Never>(code, gas, spec, true),
        expected,
        "{} with {gas} gas on {spec}",
        alloy_primitives::hex::encode(code)
    );
    expected
}

/// Words at the edges of the operations' special cases.
fn word(rng: &mut Rng) -> U256 {
    let random = U256::from_limbs([(); 4].map(|()| rng.u64(..)));
    let word = match rng.u8(..7) {
        0 => U256::from(rng.u8(..3)),
        1 => U256::from(rng.u16(..300)),
        2 => U256::ONE << rng.usize(..256),
        3 => (U256::ONE << rng.usize(..256)) - U256::ONE,
        4 => random >> (64 * rng.usize(..4)),
        _ => random >> rng.usize(..256),
    };
    if rng.u8(..5) == 0 { word.wrapping_neg() } else { word }
}

fn push(code: &mut Vec<u8>, word: U256) {
    // Zero takes a byte too, as PUSH0 would end the program before Shanghai.
    let length = word.byte_len().max(1);
    code.push(PUSH0 + length as u8);
    code.extend(&word.to_be_bytes::<32>()[32 - length..]);
}

fn program(rng: &mut Rng) -> Vec<u8> {
    let mut code = vec![JUMPDEST];
    (0..rng.choice([3, 20, 20, 20, 60]).unwrap()).for_each(|_| push(&mut code, word(rng)));
    // It ends the first trace, so that the words are not all constants to the second.
    code.extend(rng.bool().then_some(GAS));
    let (mut labels, mut references) = (vec![0], Vec::new());
    for _ in 0..rng.usize(1..120) {
        match rng.u8(..32) {
            0..=4 => push(&mut code, word(rng)),
            5..=11 => code.push(DUP1 + rng.u8(..16).min(rng.u8(..16))),
            12..=15 => code.push(SWAP1 + rng.u8(..16).min(rng.u8(..16))),
            16..=21 => code.push(rng.choice(BINARY).unwrap()),
            22 | 23 => code.push(rng.choice(OTHERS).unwrap()),
            24 | 25 => {
                labels.push(code.len());
                code.push(JUMPDEST);
            }
            26..=28 => {
                references.push(code.len() + 1);
                let endings: [&[u8]; 8] = [
                    &[JUMPI],
                    &[JUMPI],
                    &[JUMPI],
                    &[JUMPI],
                    &[JUMP],
                    &[CALLVALUE, ADD, JUMP],
                    &[CALLVALUE, ADD, JUMPI],
                    &[],
                ];
                code.extend([PUSH2, 0, 0].iter().chain(rng.choice(endings).unwrap()));
            }
            29 => code.extend([PUSH1, 0xff, AND, rng.choice([MLOAD, MSTORE, MSTORE8]).unwrap()]),
            30 => code.extend([
                PUSH1,
                rng.u8(..70),
                PUSH1,
                rng.u8(..),
                rng.choice([MLOAD, MSTORE, MSTORE8, KECCAK256]).unwrap(),
            ]),
            _ if rng.u8(..6) == 0 => {
                code.push(rng.choice([JUMP, MLOAD, MSTORE, KECCAK256, INVALID, STOP, DUPN]).unwrap())
            }
            _ => code.push(DUP1),
        }
    }
    for at in references {
        // Most jumps go forwards, so that most programs end.
        let ahead: Vec<_> = labels.iter().filter(|&&label| label > at || rng.u8(..12) == 0).collect();
        code[at..at + 2]
            .copy_from_slice(&(rng.choice(ahead).map_or(labels[labels.len() - 1], |&it| it) as u16).to_be_bytes());
    }
    code.truncate(code.len() - rng.usize(..2));
    code
}

#[test]
fn random_programs_end_as_they_do_on_revm_alone() {
    use InstructionResult::*;
    let mut rng = Rng::with_seed(1);
    let mut unseen = vec![Stop, OutOfGas, InvalidJump, StackOverflow, StackUnderflow, NotActivated, InvalidFEOpcode];
    let mut successes = 0;
    for _ in 0..40_000 {
        let (spec, code) = (rng.choice(HARDFORKS).unwrap(), program(&mut rng));
        let gas = rng.choice([300, 3000, 20_000, 20_000]).unwrap() - rng.u64(..300);
        let (result, state) = compare(&code, gas, spec);
        unseen.retain(|&end| end != result);
        if let Some((left, ..)) = state {
            successes += 1;
            compare(&code, gas - left, spec);
            compare(&code, (gas - left).saturating_sub(1), spec);
        }
    }
    assert!(unseen.is_empty() && successes > 5000, "{unseen:?} were not seen, and {successes} succeeded");
}

#[test]
fn each_operation_agrees_with_revm_on_constants_and_on_variables() {
    let mut rng = Rng::with_seed(2);
    for opcode in BINARY.into_iter().chain([ADDMOD, MULMOD]).cycle().take(8000) {
        let mut code = vec![JUMPDEST];
        // One modulus is used for a while, as that is when its reciprocal is.
        let modulus = word(&mut rng);
        for _ in 0..10 {
            let near = modulus.wrapping_sub(U256::from(rng.u8(..3)));
            for operand in [modulus, if rng.u8(..4) == 0 { near } else { word(&mut rng) }, word(&mut rng)] {
                push(&mut code, operand);
                code.extend(if rng.bool() { &[CALLVALUE, POP][..] } else { &[] });
            }
            code.extend(if rng.bool() { &[SWAP1][..] } else { &[] }.iter().chain([&opcode]));
        }
        assert_eq!(compare(&code, 100_000, SpecId::OSAKA).0, InstructionResult::Stop);
    }
}

#[test]
fn an_endless_loop_ends_when_the_timer_says_so() {
    assert_eq!(
        run::<FirstSlice>(&[JUMPDEST, PUSH0, JUMP], u64::MAX, SpecId::OSAKA, true).0,
        InstructionResult::OutOfGas
    );
}

#[test]
fn the_timer_is_asked_after_one_large_hash_or_copy() {
    let mebibyte = [PUSH3, 0x10, 0, 0];
    for rest in [[PUSH0, PUSH0, MCOPY], [PUSH0, PUSH0, CALLDATACOPY], [PUSH1, 0, KECCAK256]] {
        let code = [&mebibyte[..], &rest].concat();
        assert_eq!(run::<Never>(&code, u64::MAX, SpecId::OSAKA, true).0, InstructionResult::Stop);
        assert_eq!(run::<FirstSlice>(&code, u64::MAX, SpecId::OSAKA, true).0, InstructionResult::OutOfGas);
    }
}

#[test]
fn hostile_code_cannot_grow_the_cache_without_bound() {
    // Each of the labels is jumped to in turn, and begins a long trace with many exits.
    let block = |next: u16| [JUMPDEST, SWAP16, DUP1, NOT, PUSH2, (next >> 8) as u8, next as u8, JUMPI];
    let mut most = 0;
    for salt in 0..12 {
        let mut code = [[CALLVALUE; 19].as_slice(), &[PUSH1, salt, POP]].concat();
        (1..3000).for_each(|index| code.extend(block(22 + 8 * index)));
        code.push(JUMPDEST);
        assert_eq!(compare(&code, 1_000_000, SpecId::OSAKA).0, InstructionResult::Stop);
        most = most.max(program::bytes());
    }
    assert!((program::MAX_BYTES..4 * program::MAX_BYTES).contains(&most), "{most}");
}
