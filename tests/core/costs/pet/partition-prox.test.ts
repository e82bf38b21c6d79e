import { expect, test } from 'vitest'
import { mean, range, sum } from '../../../../core/base/numbers'
import { PartitionProx } from '../../../../core/costs/pet/partition-prox'
import { randomValues, worstError } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'

const PRICE = 0.25

type Cell = number[][]

/** Every recursive dyadic partition of a cube of voxels. */
function partitions(cell: Cell, side: number): Cell[][] {
  if (side === 1) return [[cell]]
  const children = new Map<string, Cell>()
  for (const voxel of cell) {
    const key = voxel.map((index) => Math.floor((2 * index) / side)).join()
    children.set(key, [...(children.get(key) ?? []), voxel])
  }
  const splits = [...children.values()].reduce<Cell[][]>(
    (some, child) => {
      const own = partitions(child, side / 2)
      return some.flatMap((first) => own.map((second) => [...first, ...second]))
    },
    [[]],
  )
  return [[cell], ...splits]
}

function setUp(device, [nx, ny, nz]: number[], takesPart = (at: number) => at >= 0) {
  const shape = [ny, nx, nz] as const
  const values = randomValues(shape, 4, -0.6, 0.6).map((noise, at) => noise + (at > 0.6 * nx * ny * nz ? 2 : 0.1))
  const voxels = range(values.length).map((at) => [Math.floor(at / nz) % nx, Math.floor(at / nz / nx), at % nz])
  const indexOf = ([x, y, z]) => ((y % ny) * nx + (x % nx)) * nz + (z % nz)
  const all = partitions(
    voxels.filter((_, at) => takesPart(at)),
    2 ** Math.ceil(Math.log2(Math.max(nx, ny, nz))),
  )

  /** The best of all partitions, moved by `shift`. */
  function best(shift = [0, 0, 0]) {
    const placesOf = (cell: Cell) => cell.map((voxel) => indexOf(voxel.map((index, axis) => index + shift[axis])))
    const levelOf = (cell: Cell) => Math.max(mean(placesOf(cell).map((at) => values[at])), 0)
    const known = new Map<Cell, number>()
    const costOf = (cell: Cell) =>
      known.get(cell) ??
      known.set(cell, PRICE + sum(placesOf(cell).map((at) => (values[at] - levelOf(cell)) ** 2)) / 2).get(cell)
    const costs = all.map((cells) => sum(cells.map(costOf)))
    const cells = all[costs.reduce((least, cost, at) => (cost < costs[least] ? at : least), 0)]
    const image = new Float64Array(values.length)
    for (const cell of cells) for (const at of placesOf(cell)) image[at] = levelOf(cell)
    return { image, cells: cells.length }
  }

  async function ours(shifted: boolean) {
    const support = device.zeros(shape).write(values.map((_, at) => Number(takesPart(at))))
    const prox = new PartitionProx(
      device,
      { size: [nx, ny, nz], voxel: [1, 1, 1], centre: [0, 0, 0] },
      { weight: 2 * PRICE, support, shifted },
    )
    const image = await prox.apply(device.zeros(shape).write(values), 0.5)
    return { image: await image.read(), cells: (await prox.value(image)) / (2 * PRICE) }
  }
  return { all, voxels, best, ours }
}

async function expectBest({ best, ours }: ReturnType<typeof setUp>) {
  const [expected, found] = [best(), await ours(false)]
  expect(expected.cells).toBeGreaterThan(1)
  expect(found.cells).toBe(expected.cells)
  expect(worstError(found.image, expected.image)).toBeLessThan(1e-5)
}

test.each([
  [4, 17],
  [8, 83_522],
])('on a square of %i it is the best of all %i quadtrees', async (edge, count) => {
  const problem = setUp(await openDevice('cpu'), [edge, edge, 1])
  expect(problem.all.length).toBe(count)
  await expectBest(problem)
})

onEachDevice((open) => {
  test('it is the best octree of an uneven grid with voxels left out', async () => {
    await expectBest(setUp(await open(), [4, 3, 3], (at) => at % 7 !== 0))
  })

  test('the shifted form is the mean over every circular shift', async () => {
    const { voxels, best, ours } = setUp(await open(), [4, 4, 2])
    const each = voxels.map(best)
    const found = await ours(true)
    expect(
      worstError(
        found.image,
        voxels.map((_, at) => mean(each.map(({ image }) => image[at]))),
      ),
    ).toBeLessThan(1e-5)
    expect(found.cells).toBeCloseTo(mean(each.map(({ cells }) => cells)), 4)
  })
})
