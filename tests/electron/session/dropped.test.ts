import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { sourcesAmong } from '../../../electron/session/dropped'
import { sourceAt } from '../../../electron/session/user-path'
import { pathInCopy } from '../../../electron/workspace/copies'
import { scratchFolder } from '../../support/scratch'

test.each([
  [['I1', 'I2', 'I3'], ['.']],
  [
    ['a.mat', 'b.MAT', 'notes.txt'],
    ['a.mat', 'b.MAT'],
  ],
  [['scan.json', 'data.mat', 'views'], ['scan.json']],
  [
    ['views', 'one.dcm'],
    ['one.dcm', 'views'],
  ],
])('a drop of %s opens %s', (dropped, opened) => {
  const folder = scratchFolder()
  mkdirSync(join(folder, 'views'))
  const inFolder = (names: string[]) => names.map((name) => join(folder, name))
  expect(sourcesAmong(inFolder(dropped))).toEqual(inFolder(opened))
})

test.each(['..', 'a/b', 'a\\b', 'C:', ''])('a copied file cannot be called "%s"', (name) => {
  expect(() => pathInCopy({ folderOf: () => 'copies' }, 'id', ['folder', name])).toThrow(/cannot be copied/)
})

test('a file that the desktop hands over as a URL opens by its path', () => {
  const path = join(scratchFolder(), 'Zoë #1.dcm')
  expect([pathToFileURL(path).href, `"${path}"`, 'Phantom:head'].map(sourceAt)).toEqual([path, path, 'Phantom:head'])
})
