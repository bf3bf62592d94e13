mod kept;
mod trie;
