import { Op } from "../../abi/filter";
import { Listener } from "../capture/pass";
import { SLACK } from "../data/memory";
import { releasePattern } from "../host";
import { holds, wantFieldsOf } from "./evaluate";
import { Node } from "./node";

/** Lets through the frames for which a filter holds. */
export class Filter extends Listener {
  readonly root: Node;

  constructor(program: usize, length: i32) {
    super();
    const copy = heap.alloc(length + SLACK);
    memory.copy(copy, program, length);
    this.root = changetype<Node>(copy);
  }

  prepare(): void {
    wantFieldsOf(this.root);
  }

  frame(): bool {
    return holds(this.root);
  }

  release(): void {
    releasePatterns(this.root);
    heap.free(changetype<usize>(this.root));
  }
}

function releasePatterns(node: Node): void {
  if (node.op === Op.Matches) releasePattern(node.word(0));
  for (let i = 0; i < node.operandCount; i++) releasePatterns(node.operand(i));
}

export function createFilter(program: usize, length: i32): Listener {
  return new Filter(program, length);
}

let firstRule = -1;

/** Finds the first of its root's operands that holds. */
class Rules extends Filter {
  frame(): bool {
    firstRule = -1;
    for (let i = 0; i < this.root.operandCount && firstRule < 0; i++) if (holds(this.root.operand(i))) firstRule = i;
    return true;
  }
}

export function createRules(program: usize, length: i32): Listener {
  return new Rules(program, length);
}

/** For the frame that was dissected last, or -1. */
export function matchedRule(): i32 {
  return firstRule;
}
