import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { expandPatterns } from '../../../electron/cli/path-patterns'
import { scratchFolder } from '../../support/scratch'

test('a pattern that no shell has expanded names files and folders, in the order of their numbers', () => {
  const folder = scratchFolder()
  const at = (...names: string[]) => names.map((name) => join(folder, name))
  for (const path of at('bin10.tif', 'Bin2.tif', 'bin?.tif')) writeFileSync(path, '')
  mkdirSync(join(folder, 'part-1'))
  expect(expandPatterns(at('part-*', 'absent', 'bin?.tif'))).toEqual(at('part-1', 'absent', 'bin?.tif'))
  expect(expandPatterns(at('bin*.tif')).slice(1)).toEqual(at('Bin2.tif', 'bin10.tif'))
  expect(() => expandPatterns(at('*.npy'))).toThrow('No file matches')
})
