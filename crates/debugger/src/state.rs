//! Everything that can be seen at one step.

use std::collections::BTreeMap;

use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, B256, Bytes, U256};
use devnode_contracts::{DecodedCall, Decoder, ListedPlace};
use devnode_evm::trace::{FrameInspector, FrameStep, TraceError, TraceTarget, opcode_name};
use serde::Serialize;

use crate::locals::{Home, Local, size};
use crate::recording::{Call, Position, Recording, Step};
use crate::types::Namespace;
use crate::values::{NamedValue, ValueReader};

const MAX_MEMORY: usize = 1 << 20;
const MAX_SLOTS: usize = 10_000;

/// What follows `frames` belongs to the one frame that was asked for.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StepState {
    pub step: usize,
    pub pc: u32,
    pub op: &'static str,
    pub gas: u64,
    /// The innermost is first.
    pub frames: Vec<Frame>,
    pub call: DecodedCall,
    pub sender: Address,
    pub value: U256,
    pub locals: Vec<NamedValue>,
    /// It is `None` if the build has no storage layout.
    pub variables: Option<Vec<NamedValue>>,
    pub stack: Vec<B256>,
    pub memory: Bytes,
    pub memory_size: usize,
    pub storage: Vec<Slot>,
}

/// An active function or modifier, or a call frame without source.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    pub name: String,
    pub address: Address,
    pub code_address: Address,
    pub depth: usize,
    pub place: Option<ListedPlace>,
    /// The last step that ran in it.
    pub step: usize,
}

#[derive(Serialize)]
pub struct Slot {
    pub slot: B256,
    pub value: B256,
}

/// Copies parts of the EVM at chosen steps.
#[derive(Default)]
struct Snapshot {
    step: usize,
    stacks: BTreeMap<usize, Vec<U256>>,
    memory: (usize, Vec<u8>),
    slots: (usize, HashMap<(Address, U256), U256>),
}

impl FrameInspector for Snapshot {
    fn step(&mut self, step: &FrameStep<'_, '_>) {
        self.stacks.get_mut(&self.step).into_iter().for_each(|stack| stack.extend(step.stack));
        if self.step == self.memory.0 {
            self.memory.1 = step.memory();
        }
        if self.step == self.slots.0 {
            self.slots.1 = step.loaded_slots();
        }
        self.step += 1;
    }
}

impl Recording {
    /// `step` must be one of the recording's steps, and `target` the execution that was recorded.
    pub fn state(
        &self,
        step: usize,
        frame: usize,
        target: TraceTarget<'_, '_>,
        decoder: Decoder<'_>,
    ) -> Result<StepState, TraceError> {
        let outwards = |&(position, _): &(Position, usize)| {
            let scope = &self.scopes[position.scope];
            Some((scope.caller?, scope.call_step))
        };
        let frames: Vec<_> = std::iter::successors(Some((*self.position(step), step)), outwards).collect();
        let no_such_frame =
            || TraceError::Tracer(format!("step {step} has {} frames, so there is no frame {frame}", frames.len()));
        let &(position, own_step) = frames.get(frame).ok_or_else(no_such_frame)?;
        let call = self.call_of(&position);
        let last_in_call =
            frames.iter().find(|(it, _)| std::ptr::eq(self.call_of(it), call)).map_or(step, |&(_, step)| step);
        let locals = self.locals(position, own_step, last_in_call);

        let stacks = locals.iter().filter_map(|local| Some(local.home.ok()?.step)).chain([own_step]);
        let mut snapshot = Snapshot { stacks: stacks.map(|step| (step, Vec::new())).collect(), ..Snapshot::default() };
        (snapshot.memory.0, snapshot.slots.0) = (last_in_call, step);
        let before = target.state().clone();
        target.inspect_frames(&mut snapshot)?;
        let Snapshot { stacks, memory: (_, memory), slots: (_, slots), .. } = snapshot;

        Ok(decoder.during(before, slots).run(|decoder| {
            let read = |Local { variable, home }: &Local<'_>| {
                let decoded = home.and_then(|Home { step, index }| {
                    let words =
                        stacks[&step].get(index..index + size(variable)).ok_or("it is not on the stack here")?;
                    let known = call.contract.as_ref().zip(position.place).ok_or("it has no source")?;
                    let source = self.sources.get(call.source_ids[known.1.source]);
                    let contract = source.outline().definitions[known.1.definition].contract.as_deref();
                    let namespace = Namespace { sources: &known.0.sources, source, contract };
                    ValueReader::new(decoder, namespace, &memory, &call.entry.input).read(variable, words)
                });
                NamedValue::new(variable.name.clone(), variable.type_text.clone(), decoded)
            };
            let touched = self.touched_slots.get(&call.address).into_iter().flatten().take(MAX_SLOTS);
            let Step { pc, opcode, gas, .. } = self.steps[step];
            StepState {
                step,
                pc,
                op: opcode_name(opcode),
                gas,
                frames: frames
                    .iter()
                    .map(|&(position, last)| self.frame(position, last, last == step, decoder))
                    .collect(),
                call: decoder.call(call.entry.code_address, &call.entry.input),
                sender: call.entry.sender,
                value: call.entry.value,
                locals: locals.iter().map(read).collect(),
                variables: self.state_variables(call, decoder),
                stack: stacks[&own_step].iter().map(|&word| word.into()).collect(),
                memory: Bytes::copy_from_slice(&memory[..memory.len().min(MAX_MEMORY)]),
                memory_size: memory.len(),
                storage: touched
                    .map(|&key| Slot { slot: key.into(), value: decoder.slot(call.address, key).into() })
                    .collect(),
            }
        })?)
    }

    fn frame(&self, position: Position, step: usize, is_innermost: bool, decoder: &Decoder<'_>) -> Frame {
        let call = self.call_of(&position);
        let in_source = call.map.as_ref().zip(position.place);
        let place = in_source.map(|(map, place)| {
            let shows_statement = place.region.is_none() || (is_innermost && Some(step) != self.failed_step);
            let head = map.head(&place);
            let range = if shows_statement || (place.start == head.start && place.end > head.end) {
                head
            } else {
                place.start..place.end
            };
            self.sources.place(call.source_ids[place.source], &range)
        });
        Frame {
            name: in_source.map_or_else(|| decoder.frame_name(&call.entry), |(map, place)| map.name(place.id())),
            address: call.address,
            code_address: call.entry.code_address.unwrap_or(call.address),
            depth: call.depth,
            place,
            step,
        }
    }

    /// A library has no variables of its own, and works on those of its caller.
    fn state_variables(&self, call: &Call, decoder: &Decoder<'_>) -> Option<Vec<NamedValue>> {
        let own = call.contract.as_ref().and_then(|it| decoder.variables_as(it, call.address, &self.preimages));
        let (variables, _) =
            own.filter(|(it, _)| !it.is_empty()).or_else(|| decoder.variables(call.address, &self.preimages))?;
        Some(variables.into_iter().map(|it| NamedValue::new(it.name, it.ty, Ok((it.value, it.text)))).collect())
    }
}
