import { buildModule } from "@nomicfoundation/hardhat-ignition/modules";

export default buildModule("ShopModule", (builder) => {
  const shop = builder.contract("Shop", [0]);
  builder.call(shop, "buy", [5]);
  return { shop };
});
