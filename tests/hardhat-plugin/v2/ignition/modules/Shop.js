const { buildModule } = require("@nomicfoundation/hardhat-ignition/modules");

module.exports = buildModule("ShopModule", (builder) => {
  const shop = builder.contract("Shop", [0]);
  builder.call(shop, "buy", [5]);
  return { shop };
});
