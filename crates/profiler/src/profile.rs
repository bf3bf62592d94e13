//! Where one execution's gas goes, by call and function, and by source line.
//!
//! A step costs what its frame had before it, less what the frame has before its next step, less what a subcall used in
//! between. So the parts add up by construction.

use std::collections::BTreeMap;

use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, B256, Bytes};
use devnode_contracts::outline::DefinitionKind;
use devnode_contracts::{Decoder, ListedPlace, ListedSource, PerLevel, SourceList, TrackedFrame};
use devnode_evm::Outcome;
use devnode_evm::trace::{Ending, FrameEntry, FrameExit, FrameInspector, FrameStep, TraceError, TraceTarget};
use serde::Serialize;

/// Many JSON parsers refuse deeper nesting. The gas of deeper nodes counts as their ancestor's own.
const MAX_DEPTH: usize = 48;
const GAS_PER_CODE_BYTE: u64 = 200;

/// `gas_used = intrinsic + execution - refund + floor`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct GasProfile {
    pub gas_used: u64,
    pub intrinsic: u64,
    pub execution: u64,
    pub refund: u64,
    /// The top-up to the least that the calldata may cost (EIP-7623).
    pub floor: u64,
    pub root: Node,
    pub lines: Vec<LineGas>,
    pub unattributed: u64,
    pub sources: Vec<ListedSource>,
}

#[derive(Serialize)]
pub struct Node {
    pub name: String,
    pub kind: NodeKind,
    pub gas: u64,
    #[serde(rename = "self")]
    pub own_gas: u64,
    pub calls: u64,
    pub place: Option<ListedPlace>,
    pub children: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum NodeKind {
    Call,
    Create,
    Function,
    Modifier,
    CodeDeposit,
}

#[derive(Serialize)]
pub struct LineGas {
    pub source: usize,
    pub line: usize,
    pub gas: u64,
}

/// A source id and a line.
type Line = Option<(usize, usize)>;

struct Profiler<'a> {
    decoder: &'a Decoder<'a>,
    tree: Tree,
    sources: SourceList,
    /// The names of calls, by their code's address and their selector.
    names: HashMap<(Address, Bytes), String>,
    frames: Vec<Frame>,
    entry_gas: Option<u64>,
}

#[derive(Default)]
struct Tree {
    /// Each node has its parent's index and its depth. A parent comes before its children.
    nodes: Vec<(Node, usize, usize)>,
    children: HashMap<(usize, NodeKind, String, Line), usize>,
    lines: BTreeMap<Line, u64>,
}

struct Frame {
    tracked: TrackedFrame,
    source_ids: Vec<usize>,
    own_node: usize,
    level_nodes: PerLevel<usize>,
    /// Where the gas since the last move belongs.
    node: usize,
    line: Line,
    /// The gas at the last move, less what subcalls have used since.
    gas: u64,
}

impl GasProfile {
    pub fn of(target: TraceTarget<'_, '_>, decoder: &Decoder<'_>) -> Result<Self, TraceError> {
        let (tree, sources, names, frames) = Default::default();
        let mut profiler = Profiler { decoder, tree, sources, names, frames, entry_gas: None };
        let gas_limit = target.gas_limit();
        let Outcome { gas_used, refund, .. } = target.inspect_frames(&mut profiler)?;
        let Profiler { mut tree, sources, entry_gas, .. } = profiler;
        let unattributed = tree.lines.remove(&None).unwrap_or(0);
        let lines = std::mem::take(&mut tree.lines)
            .into_iter()
            .filter_map(|(line, gas)| line.map(|(source, line)| LineGas { source, line, gas }));
        let lines: Vec<_> = lines.collect();
        let mut ids: Vec<_> = lines
            .iter()
            .map(|it| it.source)
            .chain(tree.nodes.iter().filter_map(|it| Some(it.0.place?.source)))
            .collect();
        ids.sort_unstable();
        ids.dedup();
        let root = tree.into_root();
        let intrinsic = entry_gas.map_or(gas_used, |gas| gas_limit.saturating_sub(gas));
        let spent = intrinsic + root.gas;
        let refund = refund.max(spent.saturating_sub(gas_used));
        Ok(Self {
            gas_used,
            intrinsic,
            execution: root.gas,
            refund,
            floor: gas_used + refund - spent,
            root,
            lines,
            unattributed,
            sources: ids.into_iter().map(|id| sources.describe(id)).collect(),
        })
    }
}

impl Node {
    fn new(name: String, kind: NodeKind, place: Option<ListedPlace>) -> Self {
        Self { name, kind, gas: 0, own_gas: 0, calls: 0, place, children: Vec::new() }
    }
}

impl Tree {
    /// Counts a run of `node` under `parent`, and returns the index of the node that its gas goes to.
    fn enter(&mut self, parent: Option<usize>, node: Node) -> usize {
        let depth = parent.map_or(0, |parent| self.nodes[parent].2 + 1);
        if let Some(parent) = parent.filter(|_| depth >= MAX_DEPTH) {
            return parent;
        }
        let key = (
            parent.unwrap_or(usize::MAX),
            node.kind,
            node.name.clone(),
            node.place.map(|it| (it.source, it.span.line)),
        );
        let index = *self.children.entry(key).or_insert_with(|| {
            self.nodes.push((node, parent.unwrap_or(0), depth));
            self.nodes.len() - 1
        });
        self.nodes[index].0.calls += 1;
        index
    }

    fn charge(&mut self, node: usize, line: Line, gas: u64) {
        if gas > 0 {
            self.nodes[node].0.own_gas += gas;
            *self.lines.entry(line).or_default() += gas;
        }
    }

    fn into_root(mut self) -> Node {
        while let Some((mut node, parent, _)) = self.nodes.pop() {
            node.gas += node.own_gas;
            node.children.reverse();
            let Some((parent, ..)) = self.nodes.get_mut(parent) else { return node };
            parent.gas += node.gas;
            parent.children.push(node);
        }
        Node::new("nothing".into(), NodeKind::Call, None)
    }
}

impl Frame {
    fn settle(&mut self, gas_left: u64, tree: &mut Tree) {
        tree.charge(self.node, self.line, self.gas.saturating_sub(gas_left));
        self.gas = self.gas.min(gas_left);
    }

    fn follow(&mut self, tree: &mut Tree, sources: &SourceList) {
        let Some(stack) = &self.tracked.stack else { return };
        let (map, levels) = (&stack.map, stack.levels());
        self.level_nodes.drain_ended(levels).for_each(drop);
        for level in &levels[self.level_nodes.count()..] {
            let id = level.place.id();
            let place = sources.place(self.source_ids[id.0], &map.head(&map.whole(id)));
            let kind = if map.definition(id).kind == DefinitionKind::Modifier {
                NodeKind::Modifier
            } else {
                NodeKind::Function
            };
            let node = match self.level_nodes.innermost() {
                Some(&mut parent) => tree.enter(Some(parent), Node::new(map.name(id), kind, Some(place))),
                // The function that was called shares the call's node.
                None => {
                    tree.nodes[self.own_node].0.place.get_or_insert(place);
                    self.own_node
                }
            };
            self.level_nodes.push(level, node);
        }
        self.node = self.level_nodes.innermost().map_or(self.own_node, |node| *node);
        self.line = levels.last().map(|level| {
            let id = self.source_ids[level.place.source];
            (id, sources.get(id).line_of(map.head(&level.place).start))
        });
    }
}

impl FrameInspector for Profiler<'_> {
    fn enter(&mut self, entry: FrameEntry) {
        self.entry_gas.get_or_insert(entry.gas);
        let name = || self.decoder.frame_name(&entry);
        let node = match entry.code_address {
            Some(address) => {
                let key = (address, entry.input.slice(..entry.input.len().min(4)));
                Node::new(self.names.entry(key).or_insert_with(name).clone(), NodeKind::Call, None)
            }
            None => Node::new(name(), NodeKind::Create, None),
        };
        let caller = self.frames.last();
        let node = self.tree.enter(caller.map(|caller| caller.node), node);
        // Code without source, such as a precompile, counts for the line that calls it.
        let (line, gas) = (caller.and_then(|caller| caller.line), entry.gas);
        let (tracked, source_ids, level_nodes) = (TrackedFrame::new(entry), Vec::new(), PerLevel::default());
        self.frames.push(Frame { tracked, source_ids, own_node: node, level_nodes, node, line, gas });
    }

    fn start(&mut self, address: Address, code: &[u8], code_hash: B256) {
        let Some(frame) = self.frames.last_mut() else { return };
        frame.tracked.start(self.decoder.builds, address, code, code_hash);
        if let Some(stack) = &frame.tracked.stack {
            frame.source_ids = stack.map.sources.iter().map(|source| self.sources.add(source)).collect();
            frame.line = None;
        }
    }

    fn step(&mut self, step: &FrameStep<'_, '_>) {
        if let Some(frame) = self.frames.last_mut()
            && frame.tracked.step(step)
        {
            frame.settle(step.gas_left, &mut self.tree);
            frame.follow(&mut self.tree, &self.sources);
        }
    }

    fn exit(&mut self, exit: &FrameExit<'_>) {
        let Some(mut frame) = self.frames.pop() else { return };
        if frame.tracked.is_creation() && exit.ending == Ending::Success && !exit.output.is_empty() {
            let deposit = (exit.output.len() as u64 * GAS_PER_CODE_BYTE).min(frame.gas.saturating_sub(exit.gas_left));
            let node =
                self.tree.enter(Some(frame.own_node), Node::new("code deposit".into(), NodeKind::CodeDeposit, None));
            self.tree.charge(node, None, deposit);
            frame.gas -= deposit;
        }
        frame.settle(exit.gas_left, &mut self.tree);
        if let Some(caller) = self.frames.last_mut() {
            caller.gas = caller.gas.saturating_sub(frame.tracked.entry.gas.saturating_sub(exit.gas_left));
        }
    }
}
