//! `eth_simulateV1`.

use std::sync::Arc;

use devnode_chain::BlockId;
use devnode_evm::simulate::{SimBlock, Simulated, SimulatedCall, Simulation};
use devnode_evm::{Block, Failure, TransactionRequest};
use devnode_node::CallApi;
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::{Error, REVERTED, Result, RpcError};
use crate::params::json::{Json, Param};
use crate::registry::Registry;
use crate::views::block::{BlockView, Detail};
use crate::views::fields::hex;
use crate::views::log::LogView;

const VM_ERROR: i32 = -32015;

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_simulateV1", simulate);
}

struct Options(Simulation, Detail);

impl Param for Options {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let flag = |key| object.field::<Option<bool>>(key).map(Option::unwrap_or_default);
        let validation = flag("validation")?;
        let trace_transfers = flag("traceTransfers")?;
        let simulation = Simulation { blocks: object.field("blockStateCalls")?, validation, trace_transfers };
        Ok(Self(simulation, Detail::full_if(object.field("returnFullTransactions")?)))
    }
}

impl Param for SimBlock {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let calls: Vec<TransactionRequest> = object.field("calls")?;
        calls.iter().try_for_each(CallApi::check_request).map_err(|error| error.to_string())?;
        Ok(Self {
            block: object.field::<Option<_>>("blockOverrides")?.unwrap_or_default(),
            state: object.field::<Option<_>>("stateOverrides")?.unwrap_or_default(),
            calls,
        })
    }
}

fn simulate(ctx: &RequestContext<'_>, Options(simulation, detail): Options, id: BlockId) -> Result<Vec<Value>> {
    if simulation.blocks.is_empty() {
        return Err(Error::Params("empty input: blockStateCalls has no block".into()));
    }
    let done = CallApi::new(ctx.node).simulate(&simulation, id)?;
    let show = |Simulated { block, calls }| {
        let block = Arc::new(block);
        let mut answer = json!(BlockView::new(ctx.format(), block.clone(), detail));
        answer["calls"] = calls.into_iter().enumerate().map(|(index, it)| show_call(ctx, &block, index, it)).collect();
        answer
    };
    Ok(done.into_iter().map(show).collect())
}

fn show_call(
    ctx: &RequestContext<'_>,
    block: &Arc<Block>,
    index: usize,
    SimulatedCall { outcome, logs }: SimulatedCall,
) -> Value {
    let logs = logs.into_iter().map(|(log, at)| LogView::simulated(ctx.format(), block.clone(), index, log, at));
    let mut answer = json!({
        "returnData": outcome.result.clone().unwrap_or_default(),
        "logs": logs.collect::<Vec<_>>(),
        "gasUsed": hex(outcome.gas_used),
        "maxUsedGas": hex(outcome.max_used_gas),
        "status": hex(outcome.result.is_ok()),
    });
    if let Err(failure) = &outcome.result {
        answer["error"] = json!(match failure {
            Failure::Revert(data) => RpcError::new(REVERTED, failure.to_string()).with(data),
            Failure::Halt(halt) => RpcError::new(VM_ERROR, halt.to_string()),
        });
    }
    answer
}
