use std::sync::Arc;

use alloy_primitives::{Address, B256, Bytes, U64, U256};
use alloy_rpc_types_eth::{TransactionReceipt, TransactionRequest};
use devnode_rpc::params::Json;
use devnode_rpc::{Node, RpcError, Session};
use devnode_server::ServerOptions;
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::{Builder, Error, Server};

/// A chain with funded accounts. Clones share it, and it ends with the last of them.
#[derive(Clone)]
pub struct Devnode {
    pub(crate) node: Arc<Node>,
    pub(crate) server: ServerOptions,
}

/// A moment to go back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Snapshot(u64);

impl Default for Devnode {
    fn default() -> Self {
        Self::new()
    }
}

impl Devnode {
    /// A chain as `devnode` without flags starts it.
    pub fn new() -> Self {
        Self::builder().start().expect("the default options are valid")
    }

    /// For a chain with other options.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Calls any JSON-RPC method. `params` is a tuple, an array, or `()` for none.
    pub fn request<T: DeserializeOwned>(&self, method: &str, params: impl Serialize) -> Result<T, Error> {
        let (params, mut result) = (serde_json::to_vec(&params)?, Vec::new());
        let outcome = Session::new(self.node.clone(), None, true).run(method, Some(Json::parse(&params)?), &mut result);
        outcome.map_err(|RpcError { code, message, data }| Error::Rpc { code, message, data })?;
        Ok(serde_json::from_slice(&result)?)
    }

    /// Puts a server for this chain on a free port.
    pub fn serve(&self) -> Result<Server, Error> {
        let server = devnode_server::Server::start(self.node.clone(), ServerOptions { port: 0, ..self.server.clone() });
        server.map(Server).map_err(|error| Error::Start(error.to_string()))
    }

    /// The accounts that the node signs for.
    pub fn accounts(&self) -> Result<Vec<Address>, Error> {
        self.request("eth_accounts", ())
    }

    /// The number of the latest block.
    pub fn block_number(&self) -> Result<u64, Error> {
        Ok(self.request::<U64>("eth_blockNumber", ())?.to())
    }

    /// In wei, after the latest block.
    pub fn balance(&self, address: Address) -> Result<U256, Error> {
        self.request("eth_getBalance", [address])
    }

    /// Fills in, signs and mines a transaction. One that reverts has a receipt too, whose status is false.
    pub fn send(&self, transaction: TransactionRequest) -> Result<TransactionReceipt, Error> {
        let hash: B256 = self.request("eth_sendTransaction", [transaction])?;
        self.request::<Option<_>>("eth_getTransactionReceipt", [hash])?.ok_or(Error::NotMined(hash))
    }

    /// Runs a call on the latest block, and gives what it returns.
    pub fn call(&self, call: TransactionRequest) -> Result<Bytes, Error> {
        self.request("eth_call", [call])
    }

    /// Mines this many blocks.
    pub fn mine(&self, blocks: u64) -> Result<(), Error> {
        self.cheat("anvil_mine", [blocks])
    }

    /// Sets a balance in wei, and mines nothing.
    pub fn set_balance(&self, address: Address, wei: U256) -> Result<(), Error> {
        self.cheat("anvil_setBalance", (address, wei))
    }

    /// Moves the time of the blocks to come.
    pub fn increase_time(&self, seconds: u64) -> Result<(), Error> {
        self.cheat("evm_increaseTime", [seconds])
    }

    /// Remembers state, blocks, pool and clock. It costs next to nothing, however large they are.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.node.chain.snapshot())
    }

    /// Goes back to a snapshot, which can be used again. Later ones are spent, and for those the answer is false.
    pub fn restore(&self, snapshot: Snapshot) -> Result<bool, Error> {
        self.request("devnode_restore", [snapshot.0])
    }

    fn cheat(&self, method: &str, params: impl Serialize) -> Result<(), Error> {
        self.request(method, params).map(|IgnoredAny| ())
    }
}
