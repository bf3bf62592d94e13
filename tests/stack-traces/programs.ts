// Each function of Locals.sol, with its arguments and the values that arithmetic gives its variables.
import { Activation, type Moment, type Variables } from "./timeline.ts";

export interface Program {
  call: string;
  args: unknown[];
  moments: Moment[];
}

const WHO = "0x00000000000000000000000000000000000abc01";

/** `results` are the named results, with their initial values. */
function program(call: string, parameters: Variables, results: Variables, body: (frame: Activation) => void): Program {
  const moments: Moment[] = [];
  body(new Activation(moments, call, parameters, results));
  return { call, args: Object.values(parameters), moments };
}

function factorial(moments: Moment[], n: number, depth: number): void {
  const frame = new Activation(moments, "factorial", { n }, { product: 0 }, depth);
  if (n === 1) {
    frame.run("if (n == 1)", { product: 1 }).leave();
    return;
  }
  const below = [1, 1, 2, 6][n - 1];
  frame
    .run("if (n == 1)")
    .run("uint256 below =", { below }, () => factorial(moments, n - 1, depth + 1))
    .run("product = n * below", { product: n * below })
    .leave("below");
}

export const PROGRAMS: Program[] = [
  program("valueTypes", { amount: 300, delta: -7, who: WHO }, { result: 0 }, (frame) =>
    frame
      .run("bool large", { large: true })
      .run("uint8 small", { small: 44 })
      .run("int16 lower", { lower: -11 })
      .run("bytes4 tag", { tag: "0xcafe0001" })
      .run("address copy", { copy: WHO })
      .run("result = amount", { result: 344 })
      .run("sink = large")
      .leave("large", "small", "lower", "tag", "copy"),
  ),

  program("inCalldata", { label: "a label that is longer than one word", list: [11, 12, 13], blob: "0xbeef01" }, {}, (frame) =>
    frame.run("uint256 size", { size: 36 }).run("uint256 last", { last: 13 }).run("sink = size").leave("size", "last"),
  ),

  program("inMemory", { word: "seven!!", given: [21, 22, 23] }, {}, (frame) =>
    frame
      .run("string memory greeting", { greeting: "hello" })
      .run("made = new", { made: [0, 0] })
      .run("made[0] =", { made: [22, 0] })
      .run("made[1] =", { made: [22, 7] })
      .run("sink = made")
      .leave("greeting", "made"),
  ),

  program("structs", { seed: 9 }, {}, (frame) =>
    frame
      .run("Point memory point", { point: { x: 9, y: 21 } })
      .run("point.y = seed", { point: { x: 9, y: 39 } })
      // A reference to storage is given as its slot, and `stored` is the second state variable.
      .run("Point storage kept", { kept: { slot: "0x1" } })
      .run("kept.x = point.y")
      .run("sink = kept.x")
      .leave("point", "kept"),
  ),

  program("modified", { input: 20 }, { output: 0 }, (frame) => {
    const header = "function modified(";
    const body = (): void => frame.run(header).run("uint256 tripled", { tripled: 60 }).run("output = tripled", { output: 62 }).leave("tripled");
    const tagged = (): void => {
      frame.run(header);
      new Activation(frame.moments, "tagged", { mark: 21 }).run("sink = mark").placeholder(body).leave();
      frame.run(header);
    };
    new Activation(frame.moments, "between", { low: 20, high: 90 })
      .run("uint256 width", { width: 70 })
      .placeholder(tagged)
      .run("sink += width")
      .leave("width");
    frame.leave();
  }),

  program("loops", { rounds: 3 }, { sum: 0 }, (frame) => {
    let sum = 0;
    frame.run("for (", { i: 0 });
    for (let i = 0; i < 3; i++) {
      const square = i * i + 50;
      frame.run("uint256 square", { square }).run("if (i == 1)");
      if (i !== 1) frame.run("sum += square", { sum: (sum += square) });
      // Leaving the body is a step of the `for` line.
      frame.run("for (").drop("square").run("for (", { i: i + 1 });
    }
    frame.drop("i").run("for (").run("uint256 left", { left: 2 });
    for (const left of [1, 0]) frame.run("while (").run("left -= 1", { left });
    frame.run("while (").run("sink = sum").leave("left");
  }),

  program("blocks", { start: 4 }, {}, (frame) =>
    frame
      .run("uint256 outside", { outside: 5 })
      .run("uint256 first", { first: 10 })
      .run("uint256 deepest", { deepest: 110 })
      .run("outside = deepest", { outside: 110 })
      .drop("first", "deepest")
      .run("uint256 second", { second: 1110 })
      .run("sink = second")
      .drop("second")
      .run("sink += outside")
      .leave("outside"),
  ),

  program("tuples", { whole: 47 }, {}, (frame) =>
    frame
      .run("= split(whole)", { tens: 4, ones: 7 }, () =>
        new Activation(frame.moments, "split", { number: 47 }, { quotient: 0, rest: 0 })
          .run("quotient = number", { quotient: 4 })
          .run("rest = number", { rest: 7 })
          .leave(),
      )
      .run("= (ones, tens)", { tens: 7, ones: 4 })
      .run("sink = tens")
      .leave("tens", "ones"),
  ),

  program("recursion", { top: 4 }, {}, (frame) =>
    frame
      .run("uint256 answer", { answer: 24 }, () => factorial(frame.moments, 4, 1))
      .run("sink = answer")
      .leave("answer"),
  ),
];
