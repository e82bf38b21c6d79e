import { expect, test } from 'vitest'
import { range, sum } from '../../core/base/numbers'
import { randomValues, worstError } from '../support/arrays'
import { onEachBackend } from './backends'

const SHAPE = [17, 9, 5]

onEachBackend((open) => {
  test('writes and reads any part of an array', async () => {
    const device = await open()
    const expected = randomValues(SHAPE, 1)
    const array = device.zeros(SHAPE).write(expected)
    const part = randomValues([600, 1, 1], 2).subarray(3, 504)
    array.write(part, 41)
    expected.set(part, 41)
    expect(await array.read()).toEqual(expected)
    expect(await array.read(133, 407)).toEqual(expected.slice(133, 540))
    expect(await array.read(9, 0)).toHaveLength(0)
  })

  test('takes values from shared memory', async () => {
    const device = await open()
    const values = new Float32Array(new SharedArrayBuffer(40), 8, 6).fill(3)
    expect([...(await device.zeros([1, 2, 3]).write(values).read())]).toEqual([...values])
  })

  test('gives zeros in memory that was used before', async () => {
    const device = await open()
    for (let round = 0; round < 3; round++) {
      device.filled(SHAPE, 7)[Symbol.dispose]()
      using fresh = device.zeros(SHAPE).write(Float32Array.of(2), 300)
      expect(sum(await fresh.read())).toBe(2)
    }
  })

  test('keeps calls in order, and lets the caller reuse what it wrote', async () => {
    const device = await open()
    const [total, term] = [device.zeros(SHAPE), device.zeros(SHAPE)]
    const values = new Float32Array(total.length)
    const reads = range(150).flatMap((step) => {
      device.addScaled(total, step, term.write(values.fill(step)))
      return step % 50 === 49 ? total.read(700, 1) : []
    })
    const squares = (count) => sum(range(count).map((step) => step * step))
    expect((await Promise.all(reads)).map(([value]) => value)).toEqual([50, 100, 150].map(squares))
  })

  test('reads elements at a stride', async () => {
    const device = await open()
    const values = randomValues([23, 5, 7], 5)
    const array = device.zeros([23, 5, 7]).write(values)
    for (const [offset, count, stride] of [
      [3, 115, 7],
      [160, 3, 320],
      [804, 1, 9],
    ])
      expect(await array.read(offset, count, stride)).toEqual(
        Float32Array.from({ length: count }, (_, i) => values[offset + i * stride]),
      )
  })

  test.each([
    [[3, 1, 1]],
    [[7, 2, 3]],
    [[9, 37, 1]],
    [[5, 64, 2]],
    [[6, 129, 7]],
    [[2, 300, 21]],
    [[3, 1500, 1]],
    [[1, 8200, 2]],
  ])('filters the columns of %j like a direct convolution', async (shape) => {
    const device = await open()
    const [, columns, rows] = shape
    const values = randomValues(shape, 3, -1, 1)
    const taps = randomValues([columns, 1, 1], 4, -1, 1).map((tap, distance) => tap / Math.sqrt(1 + distance))
    const expected = Float64Array.from(values, (_, index) => {
      const column = Math.floor(index / rows) % columns
      let total = 0
      for (let c = 0; c < columns; c++) total += taps[Math.abs(column - c)] * values[index + (c - column) * rows]
      return total
    })
    const projections = device.zeros(shape).write(values)
    device.filterColumns(projections, taps)
    expect(worstError(await projections.read(), expected)).toBeLessThan(1e-5)
  })
})
