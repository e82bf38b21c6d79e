import { MAX_PAGES } from './heap'

// Just enough of WebAssembly's binary format for one function on shared memory. Formulas are compiled while a job
// runs, where a full compiler would cost seconds.

/** Instruction bytes. An expression leaves one value on the stack, and a statement none. */
export type Code = readonly (number | Code)[]

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)]
}

function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)]
}

const plain =
  (opcode: number) =>
  (...operands: Code[]): Code => [operands, opcode]
const vector =
  (opcode: number, ...immediates: number[]) =>
  (...operands: Code[]): Code => [operands, 0xfd, unsigned(opcode), immediates]
const lanesOf = (values: Float32Array | Int32Array) => vector(12, ...new Uint8Array(values.buffer))()

export const i32 = {
  of: (value: number): Code => [0x41, signed(value)],
  load: (address: Code, offset: number): Code => [address, 0x28, 2, unsigned(offset)],
  less: plain(0x48),
  add: plain(0x6a),
  subtract: plain(0x6b),
  multiply: plain(0x6c),
  divide: plain(0x6e),
  remainder: plain(0x70),
  and: plain(0x71),
  shiftLeft: plain(0x74),
  select: plain(0x1b),
}

export const v128 = {
  load: vector(0, 2, 0),
  loadSplat: vector(9, 2, 0),
  loadLane: (lane: number) => vector(86, 2, 0, lane),
  store: vector(11, 2, 0),
  and: vector(78),
  select: vector(82),
  anyTrue: vector(83),
  highHalf: (value: Code) => vector(13, ...[0, 1].flatMap(() => [8, 9, 10, 11, 12, 13, 14, 15]))(value, value),
}

export const i32x4 = {
  of: (...values: number[]) => lanesOf(Int32Array.from([0, 1, 2, 3], (lane) => values[lane] ?? values[0])),
  splat: vector(17),
  withLane: (lane: number) => vector(28, lane),
  lane: (lane: number) => vector(27, lane),
  less: vector(57),
  allTrue: vector(163),
  shiftLeft: vector(171),
  shiftRight: vector(172),
  add: vector(174),
  subtract: vector(177),
  min: vector(182),
  max: vector(184),
  fromFloats: vector(248),
}

export const f32x4 = {
  of: (...values: number[]) => lanesOf(Float32Array.from([0, 1, 2, 3], (lane) => values[lane] ?? values[0])),
  notEqual: vector(66),
  less: vector(67),
  lessEqual: vector(69),
  floor: vector(104),
  sqrt: vector(227),
  add: vector(228),
  subtract: vector(229),
  multiply: vector(230),
  divide: vector(231),
  // The "pseudo" forms: one instruction on x86, where the others are eight.
  min: vector(234),
  max: vector(235),
  fromIntegers: vector(250),
}

export const f64x2 = { fromLowFloats: vector(95), add: vector(240) }

export interface Local {
  readonly get: Code
  set(value: Code): Code
}

const localAt = (index: number): Local => ({
  get: [0x20, unsigned(index)],
  set: (value) => [value, 0x21, unsigned(index)],
})

export const doWhile = (body: Code, condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, 0x0b]

export const ifElse = (condition: Code, yes: Code, no: Code): Code => [condition, 0x04, 0x40, yes, 0x05, no, 0x0b]

const I32 = 0x7f
const V128 = 0x7b

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const item of code) {
    if (typeof item === 'number') bytes.push(item)
    else flatten(item, bytes)
  }
  return bytes
}

function sized(code: Code): Code {
  const bytes = flatten(code)
  return [unsigned(bytes.length), bytes]
}

const text = (name: string) => sized([...name].map((letter) => letter.charCodeAt(0)))

/** A function `run(job, task, thread)` under construction. */
export class KernelBuilder {
  readonly job = localAt(0)
  readonly task = localAt(1)
  private readonly types: number[] = []

  integer(): Local {
    return localAt(2 + this.types.push(I32))
  }

  vector(): Local {
    return localAt(2 + this.types.push(V128))
  }

  module(body: Code): WebAssembly.Module {
    const sharedMemory = [0x02, 0x03, 1, unsigned(MAX_PAGES)]
    const locals = [unsigned(this.types.length), this.types.map((type) => [1, type])]
    const sections = [
      [1, sized([1, 0x60, 3, I32, I32, I32, 0])],
      [2, sized([1, text('env'), text('memory'), sharedMemory])],
      [3, sized([1, 0])],
      [7, sized([1, text('run'), 0, 0])],
      [10, sized([1, sized([locals, body, 0x0b])])],
    ]
    return new WebAssembly.Module(Uint8Array.from(flatten([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, sections])))
  }
}
