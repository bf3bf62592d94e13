//! An alloy provider that needs no socket.

use std::sync::Arc;

use alloy_primitives::Address;
use alloy_provider::fillers::{FillerControlFlow, TxFiller};
use alloy_provider::network::Ethereum;
use alloy_provider::{DynProvider, Provider, ProviderBuilder, SendableTx};
use alloy_pubsub::{ConnectionHandle, ConnectionInterface, PubSubConnect};
use alloy_rpc_types_eth::TransactionRequest;
use alloy_transport::{TransportErrorKind, TransportResult};
use devnode_node::TrustLevel;
use devnode_rpc::{Dispatcher, Outbox};
use tokio::sync::mpsc;

use crate::Devnode;

/// How many events a subscription holds until they are read. alloy's own 16 would lose some in a test that reads last.
const BACKLOG: usize = 1 << 14;

/// These need the feature `provider`, and a tokio runtime.
impl Devnode {
    /// An alloy provider, with subscriptions. What names no sender comes from the first account, and the node fills in
    /// and signs the rest. The chain lasts as long as the provider does.
    ///
    /// ```
    /// use alloy_provider::Provider;
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let chain = devnode::Devnode::new();
    /// let provider = chain.provider().await;
    /// let mut blocks = provider.subscribe_blocks().await?;
    ///
    /// chain.mine(1)?;
    /// assert_eq!(blocks.recv().await?.number, 1);
    /// # Ok(())
    /// # }
    /// ```
    pub async fn provider(&self) -> DynProvider {
        self.connect(Sender(self.accounts().ok().and_then(|accounts| accounts.first().copied()))).await
    }

    /// Like [`Self::provider`], for another account or one that is impersonated.
    pub async fn provider_for(&self, sender: Address) -> DynProvider {
        self.connect(Sender(Some(sender))).await
    }

    async fn connect(&self, sender: Sender) -> DynProvider {
        let provider = ProviderBuilder::default().filler(sender).connect_pubsub_with(Connector(self.clone())).await;
        let provider = provider.expect("there is no socket to fail");
        provider.client().pubsub_frontend().into_iter().for_each(|frontend| frontend.set_channel_size(BACKLOG));
        provider.erased()
    }
}

struct Connector(Devnode);

impl PubSubConnect for Connector {
    fn is_local(&self) -> bool {
        true
    }

    async fn connect(&self) -> TransportResult<ConnectionHandle> {
        let (handle, interface) = ConnectionHandle::new();
        tokio::spawn(serve(self.0.clone(), interface));
        Ok(handle)
    }
}

/// Replies and notifications, on their way to alloy.
struct Messages(mpsc::UnboundedSender<Vec<u8>>);

impl Outbox for Messages {
    fn notify(&self, json: Vec<u8>) {
        _ = self.0.send(json);
    }

    fn reply(&self, _: u64, json: Vec<u8>) {
        _ = self.0.send(json);
    }
}

/// Requests run on the node's threads, so that a slow one does not hold up the caller's runtime.
async fn serve(chain: Devnode, mut alloy: ConnectionInterface) {
    let (sender, mut messages) = mpsc::unbounded_channel();
    let workers = chain.shared.running.workers().clone();
    let dispatcher = Dispatcher::new(chain.node.clone(), TrustLevel::User, Arc::new(Messages(sender)), workers);
    loop {
        tokio::select! {
            biased;
            Some(message) = messages.recv() => match serde_json::from_slice(&message) {
                Ok(item) => _ = alloy.send_to_frontend(item),
                Err(error) => return alloy.close_with_transport_error(TransportErrorKind::custom(error)),
            },
            request = alloy.recv_from_frontend() => match request {
                Some(request) => dispatcher.submit(0, request.get().into()),
                None => return,
            },
        }
    }
}

/// Gives a sender to the transactions and calls that name none.
#[derive(Clone, Debug)]
struct Sender(Option<Address>);

impl TxFiller for Sender {
    type Fillable = ();

    fn status(&self, tx: &TransactionRequest) -> FillerControlFlow {
        if tx.from.is_none() && self.0.is_some() { FillerControlFlow::Ready } else { FillerControlFlow::Finished }
    }

    fn fill_sync(&self, tx: &mut SendableTx<Ethereum>) {
        tx.as_mut_builder().into_iter().for_each(|tx| tx.from = tx.from.or(self.0));
    }

    fn prepare_call_sync(&self, tx: &mut TransactionRequest) -> TransportResult<()> {
        tx.from = tx.from.or(self.0);
        Ok(())
    }

    async fn prepare<P: Provider>(&self, _: &P, _: &TransactionRequest) -> TransportResult<()> {
        Ok(())
    }

    async fn fill(&self, (): (), tx: SendableTx<Ethereum>) -> TransportResult<SendableTx<Ethereum>> {
        Ok(tx)
    }
}
