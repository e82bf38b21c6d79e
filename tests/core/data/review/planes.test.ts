import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { frameAt, frameInSight, slicesAround } from '../../../../core/data/review/frame'
import {
  normalOf,
  PATIENT_PLANES,
  planeFacing,
  planesAlong,
  stepped,
  stopsAlong,
  turnedIn,
} from '../../../../core/data/review/planes'
import { reduced } from '../../../../core/data/review/reduce'
import { project, reachOf, reslice } from '../../../../core/data/review/reslice'
import { difference } from '../../../../core/data/review/source'
import { positionOf } from '../../../../core/geometry/grid'
import { add, dot, scale } from '../../../../core/geometry/vector'
import { finished, ramp, sourceWith, STRAIGHT, TILTED } from './support'

const { centre } = TILTED.grid
const OBLIQUE = turnedIn(turnedIn(PATIENT_PLANES, 'axial', 0.5), 'sagittal', -0.3)

function frameThrough(placement, plane, point, reach, detail) {
  const corner = (side) => add(point, scale(add(plane.across, plane.down), side * reach))
  return frameInSight(placement, { plane, corners: [corner(-1), corner(1)], detail })
}

const pointsOf = ({ origin, column, row, width, height }) =>
  range(width * height).map((at) => add(origin, add(scale(column, at % width), scale(row, Math.floor(at / width)))))

test('turned planes stay at right angles, and the one turned in stays still', () => {
  const [a, b, c] = Object.values(OBLIQUE).map(normalOf)
  for (const product of [dot(a, b), dot(b, c), dot(a, c)]) expect(product).toBeCloseTo(0, 12)
  const quarter = turnedIn(PATIENT_PLANES, 'axial', Math.PI / 2)
  expect(quarter.axial).toBe(PATIENT_PLANES.axial)
  expect(quarter.coronal.across[1]).toBeCloseTo(1)
})

test('a volume’s own planes are hung like the patient’s, however it is stored', () => {
  expect(planesAlong(TILTED.axes).axial.down).toEqual([-0, Math.cos(0.4), -Math.sin(0.4)])
  // prettier-ignore
  const sagittal = planesAlong([[0, 1, 0], [0, 0, -1], [-1, 0, 0]])
  expect(JSON.stringify(sagittal)).toBe(JSON.stringify(PATIENT_PLANES))
  expect(planeFacing(sagittal, [-1, 0, 0])).toBe('sagittal')
})

test('slices along an axis are the stored ones, and scrolling stops at the last', () => {
  for (const [axis, direction] of TILTED.axes.entries()) {
    const { first, step, count } = stopsAlong(TILTED, direction)
    expect([step, count]).toEqual([expect.closeTo(TILTED.grid.voxel[axis]), TILTED.grid.size[axis]])
    expect(first).toBeCloseTo(dot(positionOf(TILTED, [0, 0, 0]), direction))
  }
  expect(stepped(STRAIGHT, [1, 2, 100.7], [0, 0, 1], Infinity)).toEqual([1, 2, 120])
})

test('a stored slice comes back exactly, and needs no other', () => {
  const source = sourceWith(STRAIGHT, ([x, y, z]) => Math.sin(x * y + z))
  const frame = frameThrough(STRAIGHT, PATIENT_PLANES.axial, [10, -20, 104], 500, 1)
  expect(reslice(source, frame)).toEqual(source.terms[0].voxels.slices[12])
  expect(slicesAround(STRAIGHT, reachOf(STRAIGHT, frame))).toEqual([12])
  expect(frameThrough(STRAIGHT, PATIENT_PLANES.axial, [900, 0, 104], 50, 1).width).toBe(0)
})

test('any plane through a tilted volume has the values of its patient positions', () => {
  const source = sourceWith(TILTED, ramp)
  for (const plane of [...Object.values(PATIENT_PLANES), ...Object.values(OBLIQUE)]) {
    const frame = frameThrough(TILTED, plane, centre, 7, 0.4)
    expect([...reslice(source, frame)]).toEqual(pointsOf(frame).map((point) => expect.closeTo(ramp(point), 3)))
    expect(frame.width * frame.height).toBeGreaterThan(500)
  }
  expect(reslice(source, frameAt([26, -20, 100]))[0]).toBeNaN()
})

test('a difference matches other grids by position', () => {
  const source = difference(
    sourceWith(STRAIGHT, (point) => ramp(point) + 40),
    sourceWith(TILTED, ramp),
  )
  for (const value of reslice(source, frameThrough(STRAIGHT, OBLIQUE.coronal, centre, 6, 1)))
    expect(value).toBeCloseTo(40, 3)
})

test('a slab covers its thickness, and only the part in the volume', () => {
  const source = sourceWith(STRAIGHT, ([, , z]) => z)
  const through = (z, mode, thickness) =>
    finished(project(source, frameAt([10, -20, z]), { mode, thickness, normal: [0, 0, 1] }))[0]
  expect(['min', 'mean', 'max'].map((mode) => through(100, mode, 10))).toEqual([96, 100, 104])
  expect(['min', 'mean', 'max'].map((mode) => through(120, mode, 8))).toEqual([116, 118, 120])
  expect(through(80, 'max', 1e6)).toBe(120)
})

test('a reduced volume is within its limits, and stays in place', () => {
  const small = finished(reduced(sourceWith(TILTED, ramp), { side: 12, voxels: 800 }))
  const [nx, ny, nz] = small.grid.size
  expect(Math.max(nx, ny, nz)).toBeLessThanOrEqual(12)
  expect(nx * ny * nz).toSatisfy((count) => count <= 800 && count > 400)
  expect(small.values[(3 * ny + 2) * nx + 1]).toBeCloseTo(ramp(positionOf(small, [1, 2, 3])), 3)
  const even = finished(
    reduced(
      sourceWith(TILTED, () => 5),
      { side: 4, voxels: 1e9 },
    ),
  )
  for (const value of even.values) expect(value).toBeCloseTo(5, 3)
})
