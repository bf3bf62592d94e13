// The shop's tests with hardhat-ethers, the chai matchers and the network helpers, for both versions of Hardhat.
module.exports = function describeShop({ ethers, ignition, helpers, expect, shopModule, changesBalance }) {
  const STRANGER = "0x000000000000000000000000000000000000bEEF";
  const WEEK = 7 * 24 * 3600;

  async function deployShop() {
    const shop = await ethers.deployContract("Shop", [0]);
    return { shop, stock: await ethers.getContractAt("Stock", await shop.stock()), signers: await ethers.getSigners() };
  }

  describe("Shop with ethers", () => {
    it("runs on devnode", async () => {
      expect(await ethers.provider.send("web3_clientVersion")).to.include("/devnode/");
    });

    it("matches events and balances", async () => {
      const { shop, signers } = await helpers.loadFixture(deployShop);
      await expect(shop.buy(3)).to.emit(shop, "Bought").withArgs(signers[0].address, 3);
      await changesBalance(shop.buy(1, { value: 50 }), [signers[0], shop], [-50, 50]);
    });

    it("restores a fixture", async () => {
      await (await helpers.loadFixture(deployShop)).shop.buy(30);
      expect(await (await helpers.loadFixture(deployShop)).stock.left()).to.equal(100);
    });

    it("matches reasons, custom errors and panics", async () => {
      const { shop, stock, signers } = await helpers.loadFixture(deployShop);
      await expect(shop.connect(signers[1]).handOver(STRANGER)).to.be.revertedWith("not the owner");
      await expect(shop.buy(500)).to.be.revertedWithCustomError(stock, "TooMany").withArgs(500, 100);
      await expect(shop.share(0)).to.be.revertedWithPanic(0x12);
    });

    it("moves time", async () => {
      const opening = (await helpers.time.latest()) + WEEK;
      const shop = await ethers.deployContract("Shop", [opening]);
      await expect(shop.buy(1)).to.be.revertedWith("closed");
      await helpers.time.increaseTo(opening);
      expect(await helpers.time.latest()).to.equal(opening);
      await expect(shop.buy(1)).to.emit(shop, "Bought");
    });

    it("impersonates an account", async () => {
      const { shop } = await helpers.loadFixture(deployShop);
      await helpers.setBalance(STRANGER, 10n ** 18n);
      await expect(shop.connect(await ethers.getImpersonatedSigner(STRANGER)).buy(1)).to.emit(shop, "Bought").withArgs(STRANGER, 1);
    });

    it("throws with the Solidity frames at the top of the stack", async () => {
      const { shop } = await helpers.loadFixture(deployShop);
      const { stack } = await shop.buy(500).catch((error) => error);
      expect(stack).to.match(/TooMany\(500, 100\)'\n {4}at Stock.take \(contracts\/Shop.sol:12\)\n {4}at Shop.buy \(contracts\/Shop.sol:46\)\n/);
    });

    it("prints console.log", async () => {
      const { shop } = await helpers.loadFixture(deployShop);
      expect((await (await shop.announce("tea", false)).wait()).status).to.equal(1);
    });

    it("deploys an Ignition module", async () => {
      const { shop } = await ignition.deploy(shopModule);
      expect(await shop.share(1)).to.equal(95);
    });
  });
};
