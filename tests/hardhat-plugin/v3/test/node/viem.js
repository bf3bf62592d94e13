import { describe, it } from "node:test";
import { network } from "hardhat";
import describeShop from "../../specs/viem.cjs";

const { viem } = await network.create();
describeShop({ viem, describe, it });

it("viem's assertions match reverts and events", async () => {
  const shop = await viem.deployContract("Shop", [0n]);
  const stock = await viem.getContractAt("Stock", await shop.read.stock());
  await viem.assertions.revertWithCustomErrorWithArgs(shop.write.buy([500n]), stock, "TooMany", [500n, 100n]);
  await viem.assertions.emit(shop.write.buy([1n]), shop, "Bought");
});
