// Splits Solidity and Vyper into the pieces that get a colour.
import type { SourceText } from "../node/debugging.ts";

export interface Token {
  kind: "comment" | "string" | "number" | "keyword" | "type" | "callee" | null;
  text: string;
}

interface Grammar {
  pattern: RegExp;
  keywords: Set<string>;
}

const STRING = /"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?/;
const NUMBER = /0x[\da-fA-F_]+|\d[\d_]*(?:\.\d+)?(?:e-?\d+)?/;
const TYPE = /^(?:u?int\d*|bytes\d*|address|bool|string|mapping|decimal|Bytes|String|HashMap|DynArray)$/;

function grammar(comment: RegExp, keywords: string): Grammar {
  const pattern = `(?<comment>${comment.source})|(?<string>${STRING.source})|(?<number>${NUMBER.source})|[A-Za-z_$@][\\w$]*`;
  return { pattern: new RegExp(pattern, "g"), keywords: new Set(keywords.split(/\s+/)) };
}

const GRAMMARS: Record<SourceText["language"], Grammar> = {
  solidity: grammar(
    /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/,
    `abstract anonymous as assembly assert break calldata case catch constant constructor continue contract default delete do else emit
    enum error event external fallback false for function if immutable import indexed interface internal is let library memory modifier
    new override payable pragma private public pure receive require return returns revert storage struct super switch this transient
    true try type unchecked using view virtual while`,
  ),
  vyper: grammar(
    /#[^\n]*|"""[^]*?(?:"""|$)/,
    `False True and as assert break constant continue def elif else enum event exports extcall flag for from if immutable implements
    import in indexed initializes interface log not or pass public raise return self staticcall struct transient uses`,
  ),
};

function kindOf(match: RegExpExecArray, keywords: Set<string>): Token["kind"] {
  const literal = (["comment", "string", "number"] as const).find((kind) => match.groups?.[kind]);
  if (literal) return literal;
  const [word] = match;
  if (keywords.has(word) || word.startsWith("@")) return "keyword";
  if (TYPE.test(word)) return "type";
  return match.input[match.index + word.length] === "(" ? "callee" : null;
}

/** The tokens of each line. Together they spell the line, without its ending. */
export function tokenize({ language, text }: SourceText): Token[][] {
  const { pattern, keywords } = GRAMMARS[language];
  const source = text.replaceAll("\r\n", "\n").replace(/\n$/, "");
  const lines: Token[][] = [[]];
  function add(kind: Token["kind"], piece: string): void {
    for (const [index, part] of piece.split("\n").entries()) {
      if (index > 0) lines.push([]);
      if (part) lines.at(-1)?.push({ kind, text: part });
    }
  }
  let end = 0;
  for (const match of source.matchAll(pattern)) {
    const kind = kindOf(match, keywords);
    if (!kind) continue;
    add(null, source.slice(end, match.index));
    add(kind, match[0]);
    end = match.index + match[0].length;
  }
  add(null, source.slice(end));
  return lines;
}
