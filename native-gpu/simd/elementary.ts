import { f32x4, i32, i32x4, type Code, type KernelBuilder } from './assembler'

// WebAssembly has no exp or log. These are good to about two units in float32's last place.

const { add, subtract, multiply, divide, of } = f32x4

/** ln 2 in two parts; the first has few bits, so its product with an exponent is exact. */
const LN2_HIGH = 355 / 512
const LN2_LOW = Math.LN2 - LN2_HIGH

/** Adding it leaves a float's nearest integer in the low bits. */
const SHIFTER = 1.5 * 2 ** 23

function polynomial(x: Code, [first, ...higher]: number[]): Code {
  return higher.length === 0 ? of(first) : add(of(first), multiply(x, polynomial(x, higher)))
}

/** For |x| <= 87. exp(x) = 2^n exp(r), with |r| <= ln 2 / 2. */
function exponential(builder: KernelBuilder, x: Code): Code {
  const [shifted, n, r, square] = [builder.vector(), builder.vector(), builder.vector(), builder.vector()]
  const even = polynomial(square.get, [1 / 2, 1 / 24, 1 / 720])
  const odd = polynomial(square.get, [1 / 6, 1 / 120, 1 / 5040])
  return [
    shifted.set(add(multiply(x, of(Math.LOG2E)), of(SHIFTER))),
    n.set(subtract(shifted.get, of(SHIFTER))),
    r.set(subtract(subtract(x, multiply(n.get, of(LN2_HIGH))), multiply(n.get, of(LN2_LOW)))),
    square.set(multiply(r.get, r.get)),
    i32x4.add(
      add(add(multiply(square.get, add(even, multiply(r.get, odd))), r.get), of(1)),
      i32x4.shiftLeft(shifted.get, i32.of(23)),
    ),
  ]
}

/** For normal x > 0. ln x = n ln 2 + 2 atanh((m - 1) / (m + 1)), with m between √½ and √2. */
function logarithm(builder: KernelBuilder, x: Code): Code {
  const [n, m, s, square] = [builder.vector(), builder.vector(), builder.vector(), builder.vector()]
  return [
    n.set(i32x4.shiftRight(i32x4.subtract(x, of(Math.SQRT1_2)), i32.of(23))),
    m.set(i32x4.subtract(x, i32x4.shiftLeft(n.get, i32.of(23)))),
    s.set(divide(subtract(m.get, of(1)), add(m.get, of(1)))),
    square.set(multiply(s.get, s.get)),
    add(
      multiply(f32x4.fromIntegers(n.get), of(Math.LN2)),
      multiply(s.get, polynomial(square.get, [2, 2 / 3, 2 / 5, 2 / 7, 2 / 9])),
    ),
  ]
}

export const elementaryFunctions = { exp: exponential, log: logarithm }
