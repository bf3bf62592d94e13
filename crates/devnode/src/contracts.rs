//! Sending and calling, without a runtime.

use alloy_primitives::{Address, B256, Bytes, TxKind};
use alloy_rpc_types_eth::{TransactionReceipt, TransactionRequest};
use alloy_sol_types::SolCall;

use crate::{Devnode, Error};

/// ```
/// use devnode::{Bytes, Devnode, U256};
///
/// alloy_sol_types::sol! {
///     function answer() returns (uint256);
/// }
///
/// let chain = Devnode::new();
/// let alice = chain.accounts()?[0];
/// let oracle = chain.deploy(alice, "0x69602a60005260206000f3600052600a6016f3".parse::<Bytes>()?)?;
///
/// assert_eq!(chain.read(oracle, answerCall {})?, U256::from(42));
/// assert_eq!(chain.write(alice, oracle, answerCall {})?.block_number, Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl Devnode {
    /// Fills in, signs and mines a transaction. One that reverts has a receipt too, whose status is false.
    pub fn send(&self, transaction: TransactionRequest) -> Result<TransactionReceipt, Error> {
        let hash: B256 = self.request("eth_sendTransaction", [transaction])?;
        self.request::<Option<_>>("eth_getTransactionReceipt", [hash])?.ok_or(Error::NotMined(hash))
    }

    /// Runs a call on the latest block, and gives what it returns.
    pub fn call(&self, call: TransactionRequest) -> Result<Bytes, Error> {
        self.request("eth_call", [call])
    }

    /// Creates a contract of its bytecode, followed by the constructor's arguments. A failure is an error.
    pub fn deploy(&self, from: Address, init_code: impl Into<Bytes>) -> Result<Address, Error> {
        let receipt = self.succeed(from, TxKind::Create, init_code.into())?;
        Ok(receipt.contract_address.expect("the receipt of a creation has an address"))
    }

    /// Calls a function that `sol!` describes, and decodes what it returns. Nothing is mined.
    pub fn read<C: SolCall>(&self, contract: Address, function: C) -> Result<C::Return, Error> {
        let output = self.call(TransactionRequest::default().to(contract).input(function.abi_encode().into()))?;
        C::abi_decode_returns(&output).map_err(|_| Error::Output { function: C::SIGNATURE, contract, output })
    }

    /// Sends a call to a function that `sol!` describes. A failure is an error.
    pub fn write(&self, from: Address, contract: Address, function: impl SolCall) -> Result<TransactionReceipt, Error> {
        self.succeed(from, contract.into(), function.abi_encode().into())
    }

    fn succeed(&self, from: Address, to: TxKind, input: Bytes) -> Result<TransactionReceipt, Error> {
        let request = TransactionRequest { to: Some(to), ..TransactionRequest::default() };
        let receipt = self.send(request.from(from).input(input.into()))?;
        let hash = receipt.transaction_hash;
        let mined = self.node.view().blocks().transaction(hash).ok().flatten();
        match mined.and_then(|(block, index)| block.receipts[index].failure.clone()) {
            Some(failure) => Err(Error::Failed { hash, message: failure.to_string(), data: failure.data() }),
            None => Ok(receipt),
        }
    }
}
