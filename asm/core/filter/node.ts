import { Kind, Mode, NODE_HEADER_SIZE, Op } from "../../abi/filter";

/** A node of a compiled filter, as asm/abi/filter.ts lays it out. */
@unmanaged
export class Node {
  op: Op;
  mode: i32;
  operandCount: i32;
  dataSize: i32;

  @inline
  get kind(): Kind {
    return this.mode & Mode.KindMask;
  }

  @inline
  get data(): usize {
    return changetype<usize>(this) + NODE_HEADER_SIZE;
  }

  @inline
  has(mode: Mode): bool {
    return (this.mode & mode) !== 0;
  }

  @inline
  word(index: i32): i32 {
    return load<i32>(this.data + (index << 2));
  }

  @inline
  operand(index: i32): Node {
    return changetype<Node>(changetype<usize>(this) + load<i32>(this.data + ((this.dataSize + 7) & ~7) + (index << 2)));
  }
}
