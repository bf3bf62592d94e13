//! `eth_simulateV1`.

use std::sync::Arc;

use devnode_chain::BlockId;
use devnode_evm::simulate::{BlockPlan, Simulated, SimulatedCall, Simulation};
use devnode_evm::{Block, Failure};
use serde_json::{Value, json};

use crate::error::{Error, REVERTED, Result, RpcError};
use crate::params::{Json, Param, TransactionArgs};
use crate::registry::{Registry, RequestContext};
use crate::views::{Detail, hex};

const VM_ERROR: i32 = -32015;

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_simulateV1", simulate);
}

struct Options(Simulation, Detail);

impl Param for Options {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let flag = |key| object.field::<Option<bool>>(key).map(Option::unwrap_or_default);
        let (validation, trace_transfers) = (flag("validation")?, flag("traceTransfers")?);
        let simulation = Simulation { blocks: object.field("blockStateCalls")?, validation, trace_transfers };
        Ok(Self(simulation, Detail::full_if(object.field("returnFullTransactions")?)))
    }
}

impl Param for BlockPlan {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let calls = object.field::<Vec<TransactionArgs>>("calls")?.into_iter().map(TransactionArgs::checked);
        Ok(Self {
            block: object.field::<Option<_>>("blockOverrides")?.unwrap_or_default(),
            state: object.field::<Option<_>>("stateOverrides")?.unwrap_or_default(),
            calls: calls.collect::<Result<_>>().map_err(|error| error.to_string())?,
        })
    }
}

fn simulate(call: &RequestContext<'_>, Options(simulation, detail): Options, id: BlockId) -> Result<Vec<Value>> {
    if simulation.blocks.is_empty() {
        return Err(Error::Params("empty input: blockStateCalls has no block".into()));
    }
    let view = &*call.view;
    let done =
        simulation.run(&*view.block(id, call.now)?, view.state_at(id, call.now)?, view, view.settings().call_gas)?;
    let show = |Simulated { block, calls }| {
        let block = Arc::new(block);
        let mut answer = json!(call.dialect.format.block(block.clone(), detail));
        answer["calls"] = calls.into_iter().enumerate().map(|(index, it)| show_call(call, &block, index, it)).collect();
        answer
    };
    Ok(done.into_iter().map(show).collect())
}

fn show_call(
    call: &RequestContext<'_>,
    block: &Arc<Block>,
    index: usize,
    SimulatedCall { outcome, logs }: SimulatedCall,
) -> Value {
    let mut answer = json!({
        "returnData": outcome.result.clone().unwrap_or_default(),
        "logs": logs.into_iter().map(|(log, at)| call.dialect.format.simulated_log(block.clone(), index, log, at)).collect::<Vec<_>>(),
        "gasUsed": hex(outcome.gas_used),
        "maxUsedGas": hex(outcome.peak_gas),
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
