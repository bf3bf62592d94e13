//! Prints the mean microseconds of a branch of a deployed fixture and a transfer on it, with its receipt.

use std::time::Instant;

use devnode::{Address, Bytes, Devnode, TransactionRequest, U256};

const ROUNDS: u32 = 20_000;
/// Fills the slots from 1 to 500, and leaves a contract of one byte.
const INIT_CODE: &str = "0x6101f45b808055600190038060035760015ff3";
const CONTRACTS: usize = 100;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let fixture = Devnode::new();
    let sender = fixture.accounts()?[0];
    for _ in 0..CONTRACTS {
        fixture.deploy(sender, INIT_CODE.parse::<Bytes>()?)?;
    }

    let began = Instant::now();
    for round in 0..ROUNDS {
        let recipient = Address::left_padding_from(&(round + 0x10000).to_be_bytes());
        let transfer = TransactionRequest::default().from(sender).to(recipient).value(U256::ONE).gas_limit(21_000);
        let receipt = fixture.branch().send(transfer)?;
        assert!(receipt.status() && receipt.block_number == Some(CONTRACTS as u64 + 1));
    }
    println!("{:.1}", began.elapsed().as_secs_f64() * 1e6 / f64::from(ROUNDS));
    Ok(())
}
