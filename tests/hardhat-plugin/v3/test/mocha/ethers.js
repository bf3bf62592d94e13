import { expect } from "chai";
import { network } from "hardhat";
import shopModule from "../../ignition/modules/Shop.js";
import describeShop from "../../specs/ethers.cjs";

const { ethers, ignition, networkHelpers: helpers } = await network.create();
const changesBalance = (sent, accounts, changes) => expect(sent).to.changeEtherBalances(ethers, accounts, changes);

describeShop({ ethers, ignition, helpers, expect, shopModule, changesBalance });
