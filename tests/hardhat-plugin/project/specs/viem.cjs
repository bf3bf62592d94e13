// The shop's tests with hardhat-viem, for both versions of Hardhat and for both Mocha and node:test.
const assert = require("node:assert/strict");

module.exports = function describeShop({ viem, describe, it }) {
  describe("Shop with viem", () => {
    it("runs on devnode", async () => {
      assert.match(await (await viem.getPublicClient()).request({ method: "web3_clientVersion" }), /\/devnode\//);
    });

    it("writes, reads and finds events", async () => {
      const shop = await viem.deployContract("Shop", [0n]);
      await shop.write.buy([4n]);
      assert.equal(await shop.read.share([2n]), 48n);
      assert.deepEqual((await shop.getEvents.Bought()).map(({ args }) => args.amount), [4n]);
    });

    it("rejects with the reason", async () => {
      const shop = await viem.deployContract("Shop", [2n ** 60n]);
      await assert.rejects(shop.write.buy([1n]), /closed/);
    });

    it("mines with the test client", async () => {
      const [client, testClient] = [await viem.getPublicClient(), await viem.getTestClient()];
      const before = await client.getBlockNumber({ cacheTime: 0 });
      await testClient.mine({ blocks: 1000 });
      assert.equal(await client.getBlockNumber({ cacheTime: 0 }), before + 1000n);
    });
  });
};
