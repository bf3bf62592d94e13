/** An EIP-712 message with a nested struct, an array and dynamic bytes. */
export const ORDER = {
  domain: { name: "Shop", version: "1", chainId: 1337 },
  types: {
    Order: [
      { name: "note", type: "string" },
      { name: "items", type: "Item[]" },
    ],
    Item: [
      { name: "amount", type: "uint256" },
      { name: "tag", type: "bytes" },
    ],
  },
  primaryType: "Order" as const,
  message: {
    note: "héllo",
    items: [
      { amount: 1n, tag: "0x" },
      { amount: 2n ** 200n, tag: "0xc0ffee" },
    ],
  },
};
