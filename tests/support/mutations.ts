import { readFileSync, writeFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect } from 'vitest'
import { InputError } from '../../core/base/errors'

/** For a longer search: FUZZ=2000 FUZZ_SEED=7 npx vitest run damaged */
const [RUNS, SEED] = [Number(process.env.FUZZ ?? 0), Number(process.env.FUZZ_SEED ?? 1)]

const NUMBERS = ['0', '-1', '1e308', '4294967296', '99999999', '0.0000001', 'NaN', '', '1,5', '../..']

/** A file that was cut short, or had bytes changed, lost or doubled. Half of the changes fall in its header. */
export function damaged(whole: Uint8Array, header = 400) {
  const place = fc.noBias(fc.oneof(fc.nat(Math.min(header, whole.length - 1)), fc.nat(whole.length - 1)))
  const edit = fc.tuple(fc.noBias(fc.nat(7)), place, fc.nat(255))
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    let bytes = Buffer.from(whole)
    for (const [kind, at, value] of edits) {
      const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)]
      if (kind === 0) bytes = before
      else if (kind === 1) bytes = Buffer.concat([before, after.subarray(value)])
      else if (kind === 2) bytes = Buffer.concat([before, after.subarray(0, value), after])
      else if (kind === 3) after.subarray(0, 4).fill(value % 2 ? 0xff : 0)
      else if (kind === 4) {
        const renumbered = after.toString('latin1').replace(/[\d.]+/, NUMBERS[value % NUMBERS.length])
        bytes = Buffer.concat([before, Buffer.from(renumbered, 'latin1')])
      } else if (after.length > 0) after[0] = value
    }
    return bytes
  })
}

/** `read` must take the whole file, and of each damaged one make either sense or a plain message. */
export async function survivesDamage(
  whole: Uint8Array,
  read: (bytes: Buffer) => unknown,
  runs: number,
  header?: number,
) {
  await read(Buffer.from(whole))
  const check = async (bytes: Buffer) => {
    try {
      await read(bytes)
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      expect(error.message).not.toMatch(/undefined|\[object|is not a function|Cannot read prop/)
    }
  }
  await fc.assert(fc.asyncProperty(damaged(whole, header), check), {
    seed: SEED,
    numRuns: RUNS || runs,
    endOnFailure: true,
  })
  expect(process.resourceUsage().maxRSS / 2 ** 20).toBeLessThan(1)
}

/** Damages one file where it lies, and reads it. */
export async function damageInPlace(file, read, runs, header?) {
  const whole = readFileSync(file)
  await survivesDamage(whole, (bytes) => (writeFileSync(file, bytes), read()), runs, header)
  writeFileSync(file, whole)
}

export const allFinite = (values) => expect([...values].every(Number.isFinite)).toBe(true)
