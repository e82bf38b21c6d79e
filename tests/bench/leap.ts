import { readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { measureCommand, temporaryFolder } from './measure'
import { accuracyOf, blobIn, geometryOf, type PairWork } from './pair-work'

/** LEAP's pair on the same work, if LEAP_LIBRARY names its built CPU library. */
export function timeLeap(work: PairWork) {
  const library = process.env.LEAP_LIBRARY
  if (!library) return undefined
  using folder = temporaryFolder()
  const file = (name: string) => readFileSync(join(folder.path, name))
  const floats = (name: string) => new Float32Array(new Uint8Array(file(name)).buffer)
  const volume = blobIn(work)
  writeFileSync(join(folder.path, 'volume.f32'), volume)
  const order = JSON.stringify({ ...geometryOf(work), ...work, runs: work.slices === 1 ? 2 : 1 })
  measureCommand(['python3', resolve('tests/bench/leap.py'), resolve(library), order], folder.path)
  const { forward, back } = JSON.parse(file('seconds.json').toString())
  const arrays = { volume, ahead: floats('ahead.f32'), behind: floats('behind.f32') }
  return { forward, back, ...accuracyOf(work, arrays, (column, row) => row * work.edge + column) }
}
