const { expect } = require("chai");
const { ethers } = require("hardhat");
const { loadFixture, time } = require("@nomicfoundation/hardhat-network-helpers");
const { PANIC_CODES } = require("@nomicfoundation/hardhat-chai-matchers/panic");
const { LOCKED, deployVault } = require("../vault.cjs");

let vault, owner, stranger, opensAt;
beforeEach(async () => ({ vault, owner, stranger, opensAt } = await loadFixture(deployVault)));

// Each way reaches the matchers through the error of another method.
const ways = {
  "a call": (method, ...args) => method.staticCall(...args),
  "an estimate": (method, ...args) => method.estimateGas(...args),
  "a mined transaction": (method, ...args) => method.send(...args, { gasLimit: 100_000 }),
};

for (const [way, run] of Object.entries(ways)) {
  describe(`the revert of ${way}`, () => {
    it("gives its reason", () => expect(run(vault.connect(stranger).withdraw)).to.be.revertedWith("not the owner"));

    it("gives its custom error and arguments", () =>
      expect(run(vault.withdraw)).to.be.revertedWithCustomError(vault, "StillLocked").withArgs(opensAt));

    it("gives the panic of an overflow", () =>
      expect(run(vault.postpone, ethers.MaxUint256)).to.be.revertedWithPanic(PANIC_CODES.ARITHMETIC_OVERFLOW));

    it("gives the panic of a division by zero", () =>
      expect(run(vault.share, 0)).to.be.revertedWithPanic(PANIC_CODES.DIVISION_BY_ZERO));

    it("is known to have no reason", () => expect(run(vault.deposit)).to.be.revertedWithoutReason());
  });
}

describe("a transaction", () => {
  it("that reverts in a constructor gives its reason", () =>
    expect(ethers.deployContract("Vault", [0])).to.be.revertedWith("opens in the past"));

  it("that reverts is both refused and mined", async () => {
    await expect(vault.deposit({ gasLimit: 100_000 })).to.be.rejectedWith("reverted without a reason string");
    const { transactions } = await ethers.provider.getBlock("latest");
    expect((await ethers.provider.getTransactionReceipt(transactions[0])).status).to.equal(0);
  });

  it("emits its event", () =>
    expect(vault.connect(stranger).deposit({ value: 5 })).to.emit(vault, "Deposited").withArgs(stranger, 5));

  it("changes ether balances by its transfers and its fee", async () => {
    await time.increaseTo(opensAt);
    await expect(vault.withdraw()).to.changeEtherBalances([owner, vault], [LOCKED, -LOCKED]);
  });

  it("changes token balances", async () => {
    const { abi, bytecode } = require("../../../../fixtures/contracts/Token.json");
    const token = await new ethers.ContractFactory(abi, bytecode, owner).deploy(100);
    await expect(token.transfer(stranger, 30)).to.changeTokenBalances(token, [owner, stranger], [-30, 30]);
  });
});
