import { expect, test } from 'vitest'
import { fitted } from '../../../electron/main/window-place'

const laptop = { x: 0, y: 0, width: 1366, height: 728 }
const beside = { x: 1366, y: 0, width: 1920, height: 1080 }
const onBeside = { x: 1500, y: 40, width: 1200, height: 700 }

test('the window fits a small screen, returns to its place, and comes back from a screen that has gone', () => {
  expect(fitted(undefined, [laptop])).toMatchObject(laptop)
  expect(fitted(undefined, [{ ...laptop, width: 853, height: 440 }])).toMatchObject({ minWidth: 853, minHeight: 440 })
  expect(fitted(onBeside, [laptop, beside])).toMatchObject(onBeside)
  expect(fitted(onBeside, [laptop])).toMatchObject({ x: 83, y: 14, width: 1200 })
})
