import { expect, test } from 'vitest'
import { savedName } from '../../renderer/files/saved-name'
import { formatBytes } from '../../renderer/format'
import { blankDraft, completed, gridOf, settingError, settingText, tripleError } from '../../renderer/stores/draft'

test('a grid typed in part keeps a square slice square', () => {
  expect(completed(['256', '', ''], [512, 512, 40])).toEqual([256, 256, 40])
  expect(completed(['256', '', '3'], [192, 20, 128])).toEqual([256, 20, 3])
})

test('a grid typed in part is completed from the protocol’s, which the empty fields show', () => {
  const [scan, protocol] = [
    { size: [512, 512, 40], voxel: [1, 1, 1] },
    { size: [64, 64, 8], voxel: [2, 2, 2] },
  ]
  expect(gridOf(blankDraft(), scan, protocol)).toEqual(protocol)
  expect(gridOf({ ...blankDraft(), size: ['', '', '3'] }, scan, protocol)).toEqual({ size: [64, 64, 3] })
  expect(gridOf({ ...blankDraft(), voxel: ['', '', '0,5'] }, scan)).toEqual({ voxel: [1, 1, 0.5] })
})

test('a comma is a decimal one only where it cannot mark thousands', () => {
  const setting = { type: 'number', min: 0, max: 1e9 }
  expect([' 0,125', '2,5e-3'].map((typed) => settingText(setting, typed))).toEqual(['0.125', '2.5e-3'])
  expect(tripleError(['1,040', '', ''], false)).toMatch(/such as 0.5/)
  expect(settingError(setting, '100,000')).toMatch(/must be a number/)
})

test('a saved name keeps its details and its marks, and fits any file system', () => {
  expect(savedName('Head (simulated)', 'fbp', 2)).toBe('Head-simulated-fbp-2')
  expect(savedName('Iodine vials, dual energy (simulated)', 'fbp')).toBe('Iodine-vials-dual-fbp')
  expect(savedName('../छाती.json', 'axial')).toBe('छाती-axial')
  const long = savedName('胸'.repeat(200), 'transmission-descent', 12, 2)
  expect(long).toMatch(/-transmission-descent-12-2$/)
  expect(Buffer.byteLength(long)).toBeLessThan(250)
})

test('a size that rounds up takes the next unit', () => {
  expect([formatBytes(999_999), formatBytes(996e6, 2), formatBytes(0)]).toEqual(['1 MB', '1 GB', '0 B'])
})
