const { expect } = require("chai");
const { ethers, network } = require("hardhat");
const helpers = require("@nomicfoundation/hardhat-network-helpers");
const { LOCKED, deployVault } = require("../vault.cjs");

const { loadFixture, time } = helpers;
const { provider } = ethers;
const KEYLESS = ethers.getAddress(`0x${"ab".repeat(20)}`);

let vault, owner, opensAt;
beforeEach(async () => ({ vault, owner, opensAt } = await loadFixture(deployVault)));

async function mineOne() {
  await helpers.mine();
  return network.provider.send("eth_getBlockByNumber", ["latest", false]);
}

describe("snapshots", () => {
  it("loadFixture goes back to the fixture's block and state", async () => {
    const { hash } = await provider.getBlock("latest");
    await vault.deposit({ value: 1 });
    await loadFixture(deployVault);
    expect((await provider.getBlock("latest")).hash).to.equal(hash);
    expect(await provider.getBalance(vault)).to.equal(LOCKED);
  });

  it("a snapshot is restored more than once", async () => {
    const snapshot = await helpers.takeSnapshot();
    for (const by of [1, 2]) {
      await vault.postpone(by);
      expect(await vault.opensAt()).to.equal(opensAt + by);
      await snapshot.restore();
    }
  });

  it("restoring a snapshot spends the later ones", async () => {
    const earlier = await helpers.takeSnapshot();
    const later = await helpers.takeSnapshot();
    await earlier.restore();
    await expect(later.restore()).to.be.rejectedWith("invalid snapshot");
  });
});

describe("time", () => {
  it("increase mines a block that much later", async () => {
    const before = await time.latest();
    await time.increase(3600);
    expect(await time.latest()).to.equal(before + 3600);
  });

  it("the vault opens at its second and not before", async () => {
    await time.setNextBlockTimestamp(opensAt - 1);
    await expect(vault.withdraw({ gasLimit: 100_000 })).to.be.revertedWithCustomError(vault, "StillLocked");
    await time.setNextBlockTimestamp(opensAt);
    await vault.withdraw();
    expect(await time.latest()).to.equal(opensAt);
    expect(await provider.getBalance(vault)).to.equal(0);
  });

  it("a timestamp in the past is refused", async () => {
    await expect(time.setNextBlockTimestamp((await time.latest()) - 1)).to.be.rejectedWith("is lower than");
  });
});

describe("mining", () => {
  it("mine spaces its blocks by the interval", async () => {
    const first = (await time.latestBlock()) + 1;
    await helpers.mine(1000, { interval: 15 });
    const { timestamp } = await provider.getBlock(first);
    expect(await time.latestBlock()).to.equal(first + 999);
    expect((await provider.getBlock(first + 500)).timestamp).to.equal(timestamp + 500 * 15);
    expect(await time.latest()).to.equal(timestamp + 999 * 15);
  });

  it("mineUpTo stops at the block", async () => {
    await helpers.mineUpTo(300);
    expect(await time.latestBlock()).to.equal(300);
  });

  it("a dropped transaction is never mined", async () => {
    await network.provider.send("evm_setAutomine", [false]);
    try {
      const { hash } = await vault.deposit({ value: 1 });
      expect(await helpers.dropTransaction(hash)).to.equal(true);
      expect((await mineOne()).transactions).to.deep.equal([]);
    } finally {
      await network.provider.send("evm_setAutomine", [true]);
    }
  });
});

describe("impersonation", () => {
  it("an address sends without its key until it is stopped", async () => {
    await helpers.setBalance(KEYLESS, ethers.WeiPerEther);
    await helpers.impersonateAccount(KEYLESS);
    const asKeyless = vault.connect(await ethers.getSigner(KEYLESS));
    await expect(asKeyless.deposit({ value: 1 })).to.emit(vault, "Deposited").withArgs(KEYLESS, 1);
    await helpers.stopImpersonatingAccount(KEYLESS);
    await expect(asKeyless.deposit({ value: 1 })).to.be.rejectedWith(/unknown account/i);
  });

  it("a contract sends its own ether", async () => {
    const asVault = await ethers.getImpersonatedSigner(vault.target);
    await expect(asVault.sendTransaction({ to: owner, value: 9 })).to.changeEtherBalance(owner, 9);
  });
});

describe("setters", () => {
  it("setBalance and setNonce change an account without a block", async () => {
    const height = await time.latestBlock();
    await helpers.setBalance(KEYLESS, 123);
    await helpers.setNonce(KEYLESS, 45);
    expect(await provider.getBalance(KEYLESS)).to.equal(123);
    expect(await provider.getTransactionCount(KEYLESS)).to.equal(45);
    expect(await time.latestBlock()).to.equal(height);
  });

  it("setCode and setStorageAt make a working contract", async () => {
    await helpers.setCode(KEYLESS, await provider.getCode(vault));
    await helpers.setStorageAt(KEYLESS, 1, 77);
    expect(await vault.attach(KEYLESS).opensAt()).to.equal(77);
    expect(await helpers.getStorageAt(KEYLESS, 1)).to.equal(ethers.toBeHex(77, 32));
  });

  for (const [setter, field, value] of [
    ["setCoinbase", "miner", KEYLESS],
    ["setNextBlockBaseFeePerGas", "baseFeePerGas", 12_345n],
    ["setPrevRandao", "mixHash", 99n],
    ["setBlockGasLimit", "gasLimit", 20_000_000n],
  ]) {
    it(`${setter} sets the next block's ${field}`, async () => {
      await helpers[setter](value);
      expect(BigInt((await mineOne())[field])).to.equal(BigInt(value));
    });
  }
});
