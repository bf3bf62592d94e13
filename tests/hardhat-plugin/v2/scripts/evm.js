// Looks for the EVM below the provider's wrappers, as plugins that trace or mock do.
const { network } = require("hardhat");

network.provider.init().then((provider) => {
  while (provider._wrapped) provider = provider._wrapped;
  console.log(provider._node);
});
