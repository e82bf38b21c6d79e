import { expect, test } from 'vitest'
import { extremes, radians, range, rootMeanSquare } from '../../../../core/base/numbers'
import { Canvas, soft } from '../../../../core/data/phantoms/anatomy/canvas'
import { sliceTracer } from '../../../../core/data/phantoms/anatomy/slice-tracer'
import { builtInScan, builtInSimulation } from '../../../../core/data/phantoms/built-in'
import { dissolved, rodOf, tracerOf } from '../../../../core/data/phantoms/phantom'
import { chooseGrid } from '../../../../core/data/scan/default-grid'
import { posesOf } from '../../../../core/geometry/geometry'

const circle = (x: number, y: number, radius: number) =>
  range(360).map((angle) => [x + radius * Math.cos(radians(angle)), y + radius * Math.sin(radians(angle))] as const)

test('rays through painted discs are those through exact ones, in every direction and in their own row', () => {
  const canvas = new Canvas(250, 0.5)
  canvas.fill([circle(8, -5, 45)], soft(0))
  canvas.fill([circle(-15, 12, 10)], [0, 1.5, 0])
  canvas.add(canvas.inside(circle(25, -20, 12)), [0, 0, 1])
  const shapes = [
    rodOf('water', 8, -5, 45),
    rodOf('bone', -15, 12, 10, 1.5),
    dissolved(rodOf('iodine', 25, -20, 12, 1)),
  ]
  const geometry = { ...builtInSimulation('clinical-head').geometry, rows: 2 }
  const [painted, exact] = [sliceTracer(() => [new Canvas(250, 0.5), canvas], geometry), tracerOf(shapes, geometry)]
  expect(painted.materials).toEqual(exact.materials)
  for (const pose of posesOf(geometry, [0, 17, 45, 90, 133, 200, 301])) {
    const [ours, truth] = [painted.trace(pose), exact.trace(pose)]
    const row = ours.length / 2
    expect(extremes(ours.subarray(0, row))).toEqual([0, 0])
    // The painted rims are soft, so rays that graze one are left out.
    const bend = (at: number) =>
      Math.max(...[3, 6, 9].map((by) => Math.abs(truth[at - by] - 2 * truth[at] + truth[at + by])))
    const inside = range(row).filter((at) => truth[at] > 10 && bend(at) < 0.5)
    expect(inside.length).toBeGreaterThan(100)
    expect(rootMeanSquare(inside.map((at) => ours[row + at] - truth[at]))).toBeLessThan(0.03)
  }
})

test.each(['clinical-head', 'clinical-abdomen'])('%s is reconstructed at 512² by default', (name) => {
  expect(chooseGrid(builtInScan(name), {}).size).toEqual([512, 512, 3])
})
