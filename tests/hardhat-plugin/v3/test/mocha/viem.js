import { network } from "hardhat";
import describeShop from "../../specs/viem.cjs";

describeShop({ viem: (await network.create()).viem, describe, it });
