//! Deploys a contract, calls it, goes back to before it, and serves the chain.

use devnode::{Bytes, Devnode, TransactionRequest, U256};

/// Creates a contract that returns 42.
const INIT_CODE: &str = "0x69602a60005260206000f3600052600a6016f3";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let chain = Devnode::new();
    let sender = chain.accounts()?[0];
    let empty = chain.snapshot();

    let receipt = chain.send(TransactionRequest::default().from(sender).input(INIT_CODE.parse::<Bytes>()?.into()))?;
    let contract = receipt.contract_address.ok_or("nothing was created")?;
    let answer = chain.call(TransactionRequest::default().to(contract))?;
    println!("{contract} returns {}", U256::from_be_slice(&answer));

    chain.restore(empty)?;
    println!("back at block {}", chain.block_number()?);

    let server = chain.serve()?;
    println!("other clients can reach this chain at {}", server.http_url());
    Ok(())
}
