// web3.js grew up beside Ganache, so each version is tried in that dialect as well as in the default one.
export const DIALECTS = {
  "the default dialect": [],
  "the Ganache dialect": ["--compat", "ganache"],
};
