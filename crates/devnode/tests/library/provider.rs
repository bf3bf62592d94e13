use std::time::Duration;

use alloy_provider::Provider;
use alloy_rpc_types_eth::Filter;
use devnode::{Address, Devnode, TransactionRequest, U256};
use serde_json::Value;

use crate::bench::{Counter, with_counter};

#[tokio::test]
async fn sol_bindings_deploy_send_call_and_decode_errors() {
    let chain = Devnode::new();
    let counter = Counter::deploy(chain.provider().await, U256::ONE).await.unwrap();
    let receipt = counter.add(U256::from(2)).send().await.unwrap().get_receipt().await.unwrap();
    assert_eq!(receipt.decoded_log::<Counter::Added>().unwrap().by, chain.accounts().unwrap()[0]);
    counter.add(U256::from(4)).send().await.unwrap().watch().await.unwrap();
    assert_eq!(counter.count().call().await.unwrap(), U256::from(7));

    let error = counter.failWithError(U256::from(5)).call().await.err().unwrap();
    assert_eq!(error.as_decoded_error::<Counter::TooLarge>().unwrap().amount, U256::from(5));
}

#[tokio::test]
async fn subscriptions_keep_every_event_in_order_until_it_is_read() {
    let (chain, _, address) = with_counter(Devnode::builder());
    let bob = chain.accounts().unwrap()[1];
    let provider = chain.provider_for(bob).await;
    let (mut blocks, mut logs) = (
        provider.subscribe_blocks().await.unwrap(),
        provider.subscribe_logs(&Filter::new().address(address)).await.unwrap(),
    );
    let counter = Counter::new(address, &provider);
    for _ in 0..40 {
        _ = counter.add(U256::ONE).send().await.unwrap();
    }
    for round in 0..40 {
        let added = logs.recv().await.unwrap().log_decode::<Counter::Added>().unwrap().inner.data;
        assert_eq!(
            (blocks.recv().await.unwrap().number, added.total, added.by),
            (round + 2, U256::from(round + 2), bob)
        );
    }
}

#[tokio::test]
async fn a_request_that_waits_for_a_block_holds_up_no_other() {
    let chain = Devnode::builder().manual_mining(true).start().unwrap();
    let provider = chain.provider().await;
    let request = TransactionRequest::default().from(chain.accounts().unwrap()[0]).to(Address::ZERO);
    let mine = async {
        while provider.raw_request::<_, Value>("txpool_status".into(), ()).await.unwrap()["pending"] == "0x0" {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
        chain.mine(1).unwrap();
    };
    let (receipt, ()) =
        tokio::join!(provider.raw_request::<_, Value>("eth_sendTransactionSync".into(), [request]), mine);
    assert_eq!(receipt.unwrap()["blockNumber"], "0x1");
}

#[tokio::test]
async fn a_fork_of_a_served_chain_works_over_both_urls() {
    let (upstream, _, address) = with_counter(Devnode::builder());
    let server = upstream.serve().unwrap();
    for url in [server.http_url(), server.ws_url()] {
        let fork = Devnode::builder().fork(&url).fork_cache(false).start().unwrap();
        let counter = Counter::new(address, fork.provider().await);
        counter.add(U256::ONE).send().await.unwrap().get_receipt().await.unwrap();
        assert_eq!(counter.count().call().await.unwrap(), U256::from(2));
        fork.reset().unwrap();
        assert_eq!(counter.count().call().await.unwrap(), U256::ONE);
    }
}
