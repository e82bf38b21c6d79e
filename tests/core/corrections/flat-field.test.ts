import { expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { correctedChannel } from '../../../core/corrections/flat-field'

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

test('faulty pixels are filled in and counted once', async () => {
  const open = 1e4
  const channel = await channelOf({ 8: 0, 10: NaN, 12: Infinity, 24: -5 }, open)
  for (const view of [0, 1, 0])
    (await channel.lineIntegrals(view)).forEach((value, at) => expect(value).toBeCloseTo(TRUTH[at], 5))
  expect(channel.warnings()).toEqual([expect.stringMatching(/^8 pixels/)])
  const counts = await channel.counts(0)
  for (const at of [8, 10, 12, 24]) expect(counts[at] / open).toBeCloseTo(Math.exp(-TRUTH[at]), 5)
})

test('a signal scaled to 1 is filled in alike', async () => {
  const integrals = await (await channelOf({ 8: 0, 10: NaN, 24: -5 }, 1)).lineIntegrals(0)
  integrals.forEach((value, at) => expect(value).toBeCloseTo(TRUTH[at], 5))
})

test('zero and negative counts that noise explains stay as they were measured', async () => {
  const channel = await channelOf({ 16: 0, 24: -7 }, 120, { electronicNoise: 10 })
  const counts = await channel.counts(0)
  expect([counts[16], counts[24]]).toEqual([0, -7])
  expect(channel.warnings()).toEqual([expect.stringMatching(/^2 pixels.*noise floor/)])
})

test('a view of nothing but electronic noise is not blank', async () => {
  const noise = Object.fromEntries(range(35).map((at) => [at, -(at % 5)]))
  const integrals = await (await channelOf(noise, 1e4, { electronicNoise: 10 })).lineIntegrals(0)
  expect(integrals[3]).toBeCloseTo(Math.log(1e4 / 2.5), 5)
})

test('some rows read as they do in the whole view, even if all of them are dead', async () => {
  const dead = Object.fromEntries(range(7).map((column) => [14 + column, 0]))
  const channel = await channelOf(dead, 1e4, { exposure: [1, 2] })
  for (const read of [channel.lineIntegrals, channel.counts]) {
    expect(await read(1, [3, 2])).toEqual((await read(1)).slice(21))
    expect(await read(1, [2, 1])).toEqual((await read(1)).slice(14, 21))
  }
  expect((await channel.lineIntegrals(1))[0]).toBeCloseTo(TRUTH[0] + Math.LN2, 5)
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
