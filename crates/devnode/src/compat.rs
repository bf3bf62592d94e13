/// A node whose defaults, errors and other habits devnode can take on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compat {
    /// Ganache 7.
    Ganache,
    /// Hardhat Network.
    Hardhat,
    /// Foundry's Anvil.
    Anvil,
}
