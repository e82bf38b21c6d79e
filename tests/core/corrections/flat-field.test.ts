import { expect, test } from 'vitest'
import { correctedChannel } from '../../../core/corrections/flat-field'
import { range } from '../../../core/numbers'

/** Line integrals that slope along both rows and columns, so that a right repair is exact. */
const TRUTH = range(35).map((at) => 0.5 + 0.1 * (at % 7) + 0.2 * Math.floor(at / 7))

function channelOf(changes: Record<number, number>, open = 1e4, more = {}) {
  const view = async () => Float32Array.from(TRUTH, (integral, at) => changes[at] ?? open * Math.exp(-integral))
  return correctedChannel({
    name: 'data',
    rows: 5,
    columns: 7,
    kind: 'counts',
    angles: [0, 1],
    electronicNoise: 0,
    flat: open,
    view,
    ...more,
  })
}

test.each([1e4, 1])('faulty pixels are filled in and counted once, with an open beam of %d', async (open) => {
  const channel = await channelOf({ 8: 0, 10: NaN, 12: Infinity, 24: -5 }, open)
  for (const view of [0, 1, 0])
    (await channel.lineIntegrals(view)).forEach((value, at) => expect(value).toBeCloseTo(TRUTH[at], 5))
  expect(channel.warnings()).toEqual([expect.stringMatching(/^8 pixels/)])
  const counts = await channel.counts(0)
  expect([counts[8], counts[24]]).toEqual([0, -5])
  expect(counts[10] / open).toBeCloseTo(Math.exp(-TRUTH[10]), 5)
})

test('a dead row, and a pixel that is dead in the flat, are filled in', async () => {
  const flat = new Float32Array(35).fill(1e4).fill(0, 3, 4)
  const channel = await channelOf(Object.fromEntries(range(7).map((column) => [14 + column, NaN])), 1e4, { flat })
  ;(await channel.lineIntegrals(0)).forEach((value, at) => expect(value).toBeCloseTo(TRUTH[at], 5))
})

test('an empty pixel among nearly empty ones reads deeper than they do', async () => {
  const integrals = await (await channelOf({ 16: 2, 17: 0, 18: 1, 10: 1, 24: 3 })).lineIntegrals(0)
  expect(integrals[17]).toBeCloseTo(Math.log(1e4 / 0.5), 5)
})

test('a blank view is refused', async () => {
  const channel = await channelOf(Object.fromEntries(range(35).map((at) => [at, 0])))
  await expect(channel.lineIntegrals(1)).rejects.toThrow(/View 2 of data is blank/)
})
