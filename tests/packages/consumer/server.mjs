import { server } from "devnode";
import deployAndCall from "./clients/ethers.cjs";

const node = server({ logging: { quiet: true } });
await node.listen(0, "127.0.0.1");
console.log(await deployAndCall(`http://127.0.0.1:${node.address().port}`));
await node.close();
