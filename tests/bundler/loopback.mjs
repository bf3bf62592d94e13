// Alto listens on every interface and has no option for its host. Node loads this file before Alto, to keep it on loopback.
import { Server } from "node:net";

const { listen } = Server.prototype;
Server.prototype.listen = function (options, ...rest) {
  return listen.call(this, { ...options, host: "127.0.0.1" }, ...rest);
};
