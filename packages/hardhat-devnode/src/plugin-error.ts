/** An error in how the plugin is installed or configured. */
export class PluginError extends Error {
  override readonly name = "HardhatDevnodeError";

  constructor(
    readonly reason: string,
    options?: ErrorOptions,
  ) {
    super(`hardhat-devnode: ${reason}`, options);
  }
}

/** `option` is the name of a field of Hardhat's network config. */
export function refusal(option: string, reason: string): PluginError {
  return new PluginError(
    `the network's option ${option} cannot be honoured: ${reason}. HARDHAT_DEVNODE=off runs Hardhat's own network.`,
  );
}
