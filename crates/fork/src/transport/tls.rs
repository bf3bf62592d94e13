use std::sync::Arc;

use rustls::ClientConfig;
use rustls::crypto::CryptoProvider;
use rustls_platform_verifier::BuilderVerifierExt;

/// Returns the TLS crypto provider, which is passed to each connection. Installing it as the process default would take
/// that choice away from a program that embeds devnode.
#[expect(deprecated, reason = "it lacks only post-quantum key exchange, and the other provider takes minutes to build")]
pub(super) fn crypto_provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

/// Trusts the same certificates as HTTPS does: the system's.
pub(super) fn client_config() -> Result<Arc<ClientConfig>, rustls::Error> {
    let builder = ClientConfig::builder_with_provider(crypto_provider()).with_safe_default_protocol_versions()?;
    Ok(Arc::new(builder.with_platform_verifier()?.with_no_client_auth()))
}
