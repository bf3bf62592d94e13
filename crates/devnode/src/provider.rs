//! An alloy provider that needs no socket.

use std::sync::Arc;
use std::thread;

use alloy_primitives::Address;
use alloy_provider::fillers::{FillerControlFlow, TxFiller};
use alloy_provider::network::Ethereum;
use alloy_provider::{DynProvider, Provider, ProviderBuilder, SendableTx};
use alloy_pubsub::{ConnectionHandle, ConnectionInterface, PubSubConnect};
use alloy_rpc_types_eth::TransactionRequest;
use alloy_transport::{TransportErrorKind, TransportResult};
use devnode_rpc::{Outbox, STACK_SIZE, Session, TrustLevel};
use serde::Deserialize;
use tokio::sync::mpsc;

use crate::Devnode;
use crate::node::is_trace;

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
        tokio::spawn(converse(self.0.clone(), interface));
        Ok(handle)
    }
}

/// Replies and notifications, on their way to alloy.
struct Messages(mpsc::UnboundedSender<Vec<u8>>);

impl Outbox for Messages {
    fn push(&self, message: Vec<u8>) {
        _ = self.0.send(message);
    }
}

#[derive(Default, Deserialize)]
struct Named<'a> {
    method: &'a str,
}

async fn converse(chain: Devnode, mut alloy: ConnectionInterface) {
    let (sender, mut messages) = mpsc::unbounded_channel();
    let outbox = Arc::new(Messages(sender));
    let session = Arc::new(Session::new(chain.node.clone(), Some(outbox.clone()), TrustLevel::User));
    let fault = loop {
        let request = tokio::select! {
            biased;
            Some(message) = messages.recv() => match serde_json::from_slice(&message) {
                Ok(item) => {
                    _ = alloy.send_to_frontend(item);
                    continue;
                }
                Err(error) => break TransportErrorKind::custom(error),
            },
            request = alloy.recv_from_frontend() => match request {
                Some(request) => request,
                None => return,
            },
        };
        // What waits for a block or for upstream must not hold up the runtime, whose other tasks may be what it waits for.
        let Named { method } = serde_json::from_str(request.get()).unwrap_or_default();
        let may_wait =
            method.ends_with("Sync") || method.ends_with("_reset") || chain.node.chain.view().upstream().is_some();
        let needs_thread = is_trace(method) || (may_wait && method != "eth_subscribe");
        let (session, outbox) = (session.clone(), outbox.clone());
        let answer = move || outbox.push(session.answer(request.get().as_bytes()));
        if !needs_thread {
            answer();
        } else if let Err(error) = thread::Builder::new().stack_size(STACK_SIZE).spawn(answer) {
            break TransportErrorKind::custom(error);
        }
    };
    alloy.close_with_transport_error(fault);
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
