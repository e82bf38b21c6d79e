import { expect, test } from 'vitest'
import { extremes, range, sum } from '../../core/base/numbers'
import { bind } from '../../core/device/bind'
import { voxelIndex } from '../../core/device/formula/inputs'
import * as f from '../../core/device/formula/value'
import { randomValues, worstError } from '../support/arrays'
import { interpret } from '../support/reference-formula'
import { onEachBackend } from './backends'

const randomArray = (device, shape, seed, low = -2, high = 2) =>
  device.zeros(shape).write(randomValues(shape, seed, low, high))

async function reference(formula, inputs) {
  const contents = new Map()
  for (const input of Object.values(inputs).flat()) if (input.read) contents.set(input.id, await input.read())
  const { program, bindings } = bind(formula, inputs, [])
  return interpret(program, bindings, (id) => contents.get(id))
}

async function expectReference(device, formula, inputs, targets?) {
  const expected = await reference(formula, inputs)
  if (targets) device.updateMany(targets, formula, inputs)
  for (const [i, output] of (targets ?? device.mapMany(formula, inputs)).entries()) {
    expect(worstError(await output.read(), expected[i]), `output ${i}`).toBeLessThan(5e-6)
  }
}

const SHAPE = [13, 7, 5]

const OFFSETS = [
  [1, 0, 0],
  [0, -1, 0],
  [0, 0, 1],
  [-1, 1, -1],
  [2, -3, 0],
  [0, 9, 0],
]

const FORMULAS = {
  arithmetic: ({ a, b, k }) => [a.plus(b), a.minus(k), a.times(b), a.over(b), a.minus(-3), b.times(1e30), k, 7],
  functions: ({ a, b }) => [f.abs(a), f.sqrt(b), f.exp(a), f.log(b), f.floor(a), f.min(a, b), f.max(a, b)],
  'exp and log far out': ({ a, b }) => [f.log(f.exp(a.times(60))), f.log(b.times(1e-30)), f.log(a)],
  comparisons: ({ a }) => [a.below(0), a.above(1), f.floor(a).atMost(0), f.floor(a).below(0), f.floor(a).atLeast(1)],
  'a choice whose other side is NaN': ({ a, b }) => [
    f.select(a.above(0), f.sqrt(a), b),
    f.select(f.floor(a), b.over(f.floor(a)), 5),
    f.ratioOrZero(b, f.floor(a)),
    f.select(f.constant(0), f.constant(1).over(0), a),
  ],
  'a long formula that few elements choose': ({ a, b }) => [
    f.select(a.above(1.5), f.total(OFFSETS.map((offset) => a.neighbour(offset).times(b).squared())), b),
  ],
  coordinates: () => [voxelIndex.x(), voxelIndex.y(), voxelIndex.z()],
  lookups: ({ a, table, k }) => [
    table.at(f.floor(a.times(9))),
    table.at(f.floor(a).times(1e20)),
    table.at(f.floor(k)),
    table.at(voxelIndex.y()),
    table.interpolate(a.times(5)),
  ],
  'a sum over a table': ({ b, table }) =>
    f.sumOver(table.length, 2, (i) => [f.exp(table.at(i).times(b).negated()), i.times(b)]),
  'a loop that swaps its variables': ({ a, b }) => f.repeat(5, [a, b, 1], ([x, y, z]) => [y, x, z.plus(x)]),
  'nested loops': ({ a, k, table }) =>
    f.repeat(3, [a, 0], ([x, count], i) => {
      const [inner] = f.repeat(4, [x], ([y], j) => [y.times(0.5).plus(table.at(i.plus(j)).times(k))])
      return [inner, count.plus(i)]
    }),
  'loops in a row, and one of no passes': ({ a, b }) => {
    const [first] = f.repeat(2, [0], ([x]) => [x.plus(a)])
    return [...f.repeat(3, [first], ([x]) => [x.times(b)]), ...f.repeat(0, [b], ([x]) => [x.plus(1)])]
  },
}

onEachBackend((open) => {
  test.each(Object.keys(FORMULAS))('computes %s', async (name) => {
    const device = await open()
    const [a, b] = [randomArray(device, SHAPE, 1), randomArray(device, SHAPE, 2, 0.1, 3)]
    await expectReference(device, FORMULAS[name], { a, b, k: 2.5, table: device.table([3, 1, 4, 1, 5, 9, 2]) })
  })

  test('reads neighbours on odd shapes', async () => {
    const device = await open()
    const formula = ({ a, b }) => [...OFFSETS.map((at) => a.neighbour(at)), b.neighbour([0, 1, 0], -9)]
    for (const shape of [SHAPE, [1, 1, 1], [29, 11, 1], [1, 3, 2], [37, 1, 3], [11, 9, 33]]) {
      await expectReference(device, formula, { a: randomArray(device, shape, 3), b: randomArray(device, shape, 4) })
    }
  })

  test('overwrites its own inputs, with the scalars of each call', async () => {
    const device = await open()
    const [a, b] = [randomArray(device, SHAPE, 5), randomArray(device, SHAPE, 6)]
    await expectReference(device, (x) => [x.b, x.a], { a, b }, [a, b])
    for (const k of [2, -3]) await expectReference(device, (x) => [x.a.plus(x.b.times(x.k))], { a, b, k }, [a])
  })

  test('takes dozens of arrays, tables and targets', async () => {
    const device = await open()
    const arrays = range(23).map((seed) => randomArray(device, SHAPE, seed))
    const tables = range(10).map((seed) => device.table(randomValues([3 + seed, 1, 1], seed)))
    const formula = (x) =>
      range(11).map((i) =>
        f
          .total(x.arrays.map((array, j) => array.times(i - j)))
          .plus(x.arrays[12 + i].neighbour([0, i % 2 ? 1 : -2, 0]))
          .plus(x.tables[i % 10].at(voxelIndex.y())),
      )
    await expectReference(device, formula, { arrays, tables }, arrays.slice(0, 11))
    const expected = (await reference(formula, { arrays, tables })).map(sum)
    expect(worstError(await device.reduce('sum', formula, { arrays, tables }), expected)).toBeLessThan(1e-5)
  })

  test('stores and sums in one pass, and a later formula reads the running sums', async () => {
    const device = await open()
    const [a, b] = [randomArray(device, SHAPE, 5), randomArray(device, SHAPE, 6)]
    const formula = (x) => [x.a.plus(x.b.neighbour([0, 1, 0])), x.a.squared(), x.b.neighbour([1, -1, 0])]
    const [stored, ...terms] = await reference(formula, { a, b })
    const sums = device.addUp(device.sums(2), (x) => [1, x.b.above(9)], { b })
    device.updateMany([a], formula, { a, b }, sums)
    const expected = [a.length + sum(terms[0]), sum(terms[1])]
    expect(worstError(await a.read(), stored)).toBeLessThan(5e-6)
    expect(worstError([await sums.total(0), await sums.total(1)], expected)).toBeLessThan(1e-6)
    const ratios = await device.update(b, (x) => x.sums[0].over(x.sums[1]), { sums }).read()
    expect(ratios[77] / (expected[0] / expected[1])).toBeCloseTo(1, 5)
    expect(() => device.addUp(sums, (x) => x.sums, { a, sums })).toThrow('cannot read the sums')
  })

  test('sums a million terms as float64 would', async () => {
    const device = await open()
    const shape = [101, 103, 97]
    const values = randomValues(shape, 7, 1000, 1001)
    const a = device.zeros(shape).write(values)
    const [plain, tenth] = await device.reduce('sum', (x) => [x.a, 0.1], { a })
    expect(Math.abs(plain / sum(values) - 1)).toBeLessThan(1e-9)
    expect(Math.abs(tenth / (values.length * Math.fround(0.1)) - 1)).toBeLessThan(1e-9)
    const sums = device.sums()
    for (const offset of [0, -1000]) device.addUp(sums, (x) => [x.a.plus(x.offset)], { a, offset })
    expect(Math.abs((await sums.total()) / (2 * sum(values) - 1000 * values.length) - 1)).toBeLessThan(1e-9)
  })

  test('sums terms that nearly cancel', async () => {
    const device = await open()
    const values = Float32Array.from(range(30_000), (i) => [1e6 + i, 0.001, -1e6 - (i - 2)][i % 3])
    const a = device.zeros([100, 100, 3]).write(values)
    expect(await device.sum((x) => x.a, { a })).toBeCloseTo(10, 3)
  })

  test('reduces no element beyond the array', async () => {
    const device = await open()
    for (const shape of [SHAPE, [1, 1, 1], [67, 3, 1]]) {
      const a = randomArray(device, shape, 8, -9, -4)
      const [low, high] = extremes(await a.read())
      expect(await device.reduce('max', (x) => [x.a, x.a.negated()], { a })).toEqual([high, -low])
      expect(await device.sum(() => 1, { a })).toBe(a.length)
    }
  })

  test('shows a NaN in a sum', async () => {
    const device = await open()
    const a = device.zeros(SHAPE).write(Float32Array.of(NaN), 200)
    expect(await device.sum((x) => x.a, { a })).toBeNaN()
    expect(await device.addUp(device.sums(), (x) => [x.a], { a }).total()).toBeNaN()
  })
})
