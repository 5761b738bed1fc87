import { KEYWORDS, type Token } from "./lexer";
import { FilterError, type FilterProblem, nearest, quoted, type Span, spanning } from "./problem";

export const MAX_NESTING = 200;

/** The first and last position of a slice or of a run of layers. A negative one counts from the end. */
export type Range = [first: number, last: number];

export type Logical = "||" | "^^" | "&&";
export type Arithmetic = "&" | "+" | "-" | "*" | "/" | "%";
export type Relation = "==" | "!=" | "===" | "!==" | "<" | "<=" | ">" | ">=" | "contains" | "~";
export type Quantifier = "any" | "all" | undefined;

export type Syntax = Span &
  (
    | { type: "logical"; operator: Logical; operands: Syntax[] }
    | { type: "not"; operand: Syntax }
    | { type: "negate"; operand: Syntax }
    | { type: "relation"; operator: Relation; quantifier: Quantifier; left: Syntax; right: Syntax }
    | { type: "membership"; negated: boolean; quantifier: Quantifier; left: Syntax; members: [Syntax, Syntax?][] }
    | { type: "arithmetic"; operator: Arithmetic; left: Syntax; right: Syntax }
    | { type: "slice"; operand: Syntax; ranges: Range[] }
    | { type: "call"; name: Token; operands: Syntax[] }
    | { type: "word" | "reference"; text: string; layers?: Range[] }
    | { type: "string" | "character"; text: string; bytes: Uint8Array }
  );

/** From the loosest to the tightest. */
const LOGICAL: Logical[] = ["||", "^^", "&&"];
const ARITHMETIC: Arithmetic[][] = [["&"], ["+", "-"], ["*", "/", "%"]];
const RELATIONS: Relation[] = ["==", "!=", "===", "!==", "<", "<=", ">", ">=", "contains", "~"];

const CAPTURE_FILTER = /^(?:(?:src|dst|tcp|udp|ip6?|ether) )*(?:host|net|port|portrange) [\w.:/-]+(?: |$)/;

export function parse(tokens: Token[], warnings: FilterProblem[]): Syntax {
  return new Parser(tokens, warnings).filter();
}

class Parser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly warnings: FilterProblem[],
  ) {}

  filter(): Syntax {
    const syntax = this.logical(0);
    if (this.next.type !== "end") throw this.captureFilterError() ?? this.unexpected("an operator");
    return syntax;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private get previous(): Token {
    return this.tokens[this.position - 1];
  }

  private accept<Wanted extends string>(...symbols: Wanted[]): Wanted | undefined {
    const { type, text } = this.next;
    const found = type === "symbol" ? symbols.find((symbol) => symbol === (KEYWORDS.get(text) ?? text)) : undefined;
    if (found) this.position++;
    return found;
  }

  private close(symbol: string, opening: Token): Token {
    if (this.accept(symbol)) return this.previous;
    if (this.next.type === "end") throw new FilterError(`This "${opening.text}" is never closed.`, opening);
    throw this.unexpected(`"${symbol}"`);
  }

  private unexpected(expected: string): FilterError {
    const token = this.next;
    if (token.type === "end") {
      return new FilterError(`The filter ends where ${expected} should follow.`, this.previous ?? token);
    }
    const meant = token.type === "word" ? nearest(token.text, KEYWORDS.keys()) : undefined;
    return new FilterError(`Expected ${expected}, not ${quoted(token.text)}.`, token, meant);
  }

  private captureFilterError(): FilterError | undefined {
    const words = this.tokens.slice(0, -1);
    const text = words.map((token) => token.text).join(" ");
    if (!CAPTURE_FILTER.test(text)) return undefined;
    const [, transport, side = "", keyword, value] =
      /^(?:(tcp|udp) )?(?:(src|dst) )?(host|net|port) (\S+)$/.exec(text) ?? [];
    let meant: string | undefined;
    if (keyword === "port") {
      meant = (transport ? [transport] : ["tcp", "udp"]).map((name) => `${name}.${side}port == ${value}`).join(" or ");
    } else if (keyword) meant = `${value.includes(":") ? "ipv6" : "ip"}.${side || "addr"} == ${value}`;
    return new FilterError(
      "This is a capture filter, not a display filter.",
      spanning(words[0], words[words.length - 1]),
      meant,
    );
  }

  private deepen(): void {
    if (++this.depth > MAX_NESTING) throw new FilterError(`A filter can be nested ${MAX_NESTING} deep.`, this.previous);
  }

  private nested(read: () => Syntax): Syntax {
    this.deepen();
    const syntax = read();
    this.depth--;
    return syntax;
  }

  private logical(level: number): Syntax {
    if (level === LOGICAL.length) return this.negation();
    const operator = LOGICAL[level];
    const operands = [this.logical(level + 1)];
    while (this.accept(operator)) operands.push(this.logical(level + 1));
    if (operands.length === 1) return operands[0];
    return { type: "logical", operator, operands, ...spanning(operands[0], this.previous) };
  }

  private negation(): Syntax {
    const first = this.next;
    if (!this.accept("!")) return this.relation();
    return { type: "not", operand: this.nested(() => this.negation()), ...spanning(first, this.previous) };
  }

  private relation(): Syntax {
    const first = this.next;
    const quantifier = this.accept("any", "all");
    let left = this.arithmetic(0);
    const negated = this.next.text === "not" && this.tokens[this.position + 1].text === "in" && !!this.accept("!");
    if (this.accept("in")) {
      return { type: "membership", negated, quantifier, left, members: this.set(), ...spanning(first, this.previous) };
    }
    // a < b < c stands for a < b and b < c.
    const operands: Syntax[] = [];
    for (let operator = this.relationOperator(); operator; operator = this.relationOperator()) {
      const right = this.arithmetic(0);
      operands.push({ type: "relation", operator, quantifier, left, right, ...spanning(left, right) });
      left = right;
    }
    if (operands.length > 1) return { type: "logical", operator: "&&", operands, ...spanning(first, this.previous) };
    if (operands.length === 0 && quantifier) throw this.unexpected("a comparison");
    return operands[0] ?? left;
  }

  private relationOperator(): Relation | undefined {
    if (!this.accept("~=")) return this.accept(...RELATIONS);
    this.warnings.push({
      message: '"~=" is the old spelling of "!==".',
      suggestion: "!==",
      ...spanning(this.previous, this.previous),
    });
    return "!==";
  }

  private set(): [Syntax, Syntax?][] {
    const opening = this.next;
    if (!this.accept("{")) throw this.unexpected('a set in braces, such as "{1, 5..9}",');
    const members: [Syntax, Syntax?][] = [];
    do {
      const low = this.arithmetic(0);
      members.push(this.accept("..") ? [low, this.arithmetic(0)] : [low]);
    } while (this.accept(","));
    if (this.next.type === "word" || this.next.type === "string") {
      const gap = { start: this.previous.start, end: this.next.end };
      throw new FilterError("Commas separate the members of a set.", gap, `${this.previous.text}, ${this.next.text}`);
    }
    this.close("}", opening);
    return members;
  }

  private arithmetic(level: number): Syntax {
    if (level === ARITHMETIC.length) return this.signed();
    const depth = this.depth;
    let left = this.arithmetic(level + 1);
    for (let operator = this.accept(...ARITHMETIC[level]); operator; operator = this.accept(...ARITHMETIC[level])) {
      this.deepen();
      const right = this.arithmetic(level + 1);
      left = { type: "arithmetic", operator, left, right, ...spanning(left, right) };
    }
    this.depth = depth;
    return left;
  }

  private signed(): Syntax {
    const first = this.next;
    const sign = this.accept("-", "+");
    if (!sign) return this.sliced();
    const operand = this.nested(() => this.signed());
    return sign === "+" ? operand : { type: "negate", operand, ...spanning(first, operand) };
  }

  private sliced(): Syntax {
    const depth = this.depth;
    let operand = this.primary();
    while (this.next.type === "ranges") {
      const token = this.tokens[this.position++];
      this.deepen();
      operand = { type: "slice", operand, ranges: parseRanges(token, 0), ...spanning(operand, token) };
    }
    this.depth = depth;
    return operand;
  }

  private primary(): Syntax {
    const token = this.next;
    const bracket = this.accept("(", "{");
    if (bracket) {
      const inner = this.nested(() => (bracket === "(" ? this.logical(0) : this.arithmetic(0)));
      this.close(bracket === "(" ? ")" : "}", token);
      return inner;
    }
    if (token.type === "string" || token.type === "character") {
      this.position++;
      return token;
    }
    if (token.type !== "word" && token.type !== "reference") throw this.unexpected("a field or a value");
    this.position++;
    if (token.type === "word" && this.accept("(")) return this.call(token);
    const layers = this.next.type === "layers" ? parseRanges(this.tokens[this.position++], 1) : undefined;
    return { type: token.type, text: token.text, layers, ...spanning(token, this.previous) };
  }

  private call(name: Token): Syntax {
    const opening = this.previous;
    const operands: Syntax[] = [];
    if (this.next.text !== ")") {
      do operands.push(this.nested(() => this.arithmetic(0)));
      while (this.accept(","));
    }
    return { type: "call", name, operands, ...spanning(name, this.close(")", opening)) };
  }
}

const POSITION = String.raw`-?(?:0x[\da-f]+|0b[01]+|\d+)`;
const RANGE = new RegExp(`^(${POSITION})?(?:([:-])(${POSITION})?)?$`, "i");

/** `origin` is the number of the first position: bytes count from 0 and layers from 1. */
function parseRanges(token: Token, origin: number): Range[] {
  const parts = token.text.replace(/[#[\]\s]/g, "").split(",");
  return parts.map((part) => {
    const fail = (why: string) => new FilterError(`${quoted(part)} is not a range: ${why}.`, token);
    const position = (text: string) => {
      const digits = text.replace("-", "");
      const value = Number(/^0\d/.test(digits) ? `0o${digits}` : digits);
      if (!(value < 2 ** 30)) throw fail(`${digits} cannot be a position`);
      return text[0] === "-" ? -value : value;
    };
    const [, from, separator, to] = RANGE.exec(part) ?? [];
    if ((!from && !to) || (separator === "-" && !(from && to))) throw fail("write start:length or first-last");
    const first = from ? position(from) : origin;
    if (!to) return [first, separator ? -1 : first];
    if (separator === ":") {
      const length = position(to);
      if (length <= 0) throw fail("its length must be positive");
      // A range that starts from the end and runs past it can never be met.
      return first < 0 && first + length > 0 ? [first, 2 ** 30] : [first, first + length - 1];
    }
    const last = position(to);
    if (first < 0 !== last < 0) throw fail("its ends must have the same sign");
    if (first > last) throw fail("it ends before it starts");
    return [first, last];
  });
}
