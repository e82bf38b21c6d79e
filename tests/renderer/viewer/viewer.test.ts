import { expect, test } from 'vitest'
import { contrastOver } from '../../../renderer/viewer/contrast'
import { edgeLetters } from '../../../renderer/viewer/orientation'
import { FITTED, boxOf, panned, pixelAt, zoomed } from '../../../renderer/viewer/viewport'

const SLICE = { width: 100, height: 20, pixelSize: [0.5, 5] } as const
const VIEW = [800, 600] as const

test('oblong voxels are drawn to scale', () => {
  const { width, height } = boxOf(SLICE, VIEW, FITTED)
  expect(height / width).toBeCloseTo(2)
  expect(height).toBeLessThan(600)
})

test('zooming keeps the pixel under the pointer', () => {
  const [camera, pointer] = [panned(FITTED, 30, -50), [351, 140]] as const
  const pixel = pixelAt(SLICE, VIEW, camera, pointer)
  expect(pixel).toEqual([21, 6])
  expect(pixelAt(SLICE, VIEW, zoomed(camera, 7, VIEW, pointer), pointer)).toEqual(pixel)
  expect(pixelAt(SLICE, VIEW, camera, [5, 5])).toBeUndefined()
})

test('the letters follow the axes of a prone, tilted volume', () => {
  expect(
    edgeLetters([
      [-1, 0, 0],
      [0, -0.9, 0.43],
      [0, 0.43, 0.9],
    ]),
  ).toEqual({ left: 'L', right: 'R', top: 'PF', bottom: 'AH' })
})

test('the fields show few digits, even for a narrow window far from 0', () => {
  expect(contrastOver({ low: 1000.12345, high: 1002.12345 })).toEqual({ width: 2, level: 1001.12 })
})
