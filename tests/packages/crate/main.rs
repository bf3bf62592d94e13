//! The program of a crate whose only dependency is devnode.

use devnode::{Bytes, Devnode, TransactionRequest, U256};

/// Creates a contract that returns 42.
const INIT_CODE: &str = "0x69602a60005260206000f3600052600a6016f3";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let chain = Devnode::new();
    let sender = chain.accounts()?[0];
    let receipt = chain.send(TransactionRequest::default().from(sender).input(INIT_CODE.parse::<Bytes>()?.into()))?;
    let contract = receipt.contract_address.ok_or("nothing was created")?;
    let answer = chain.call(TransactionRequest::default().to(contract))?;
    println!("{}", U256::from_be_slice(&answer));
    Ok(())
}
