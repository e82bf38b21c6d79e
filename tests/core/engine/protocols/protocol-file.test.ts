import { expect, test } from 'vitest'
import { resolveSettings } from '../../../../core/base/settings'
import { protocolOf } from '../../../../core/engine/protocols/offers'
import { namedProtocol, protocolText, readProtocol } from '../../../../core/engine/protocols/protocol-file'
import { findMethod } from '../../../../core/methods'

const bytes = (text: string) => new TextEncoder().encode(text)
const read = (file: object) => readProtocol(bytes(JSON.stringify(file)), 'p.json')

const OUTPUTS = [
  { name: 'Thin bone', recipe: { method: 'fbp', settings: { kernel: 'bone' }, centre: [3, -4, 5] } },
  { name: 'Coronal', from: 'Thin bone', reformat: { plane: 'coronal', thickness: 3, mode: 'mip' } },
]

test('only what the first format cannot hold is written in the second, and all is read back', () => {
  const plain = { name: 'Head', modality: 'CT', method: 'fbp', size: [8, 8, 2] }
  for (const [protocol, version] of [
    [plain, 1],
    [{ ...plain, centre: [1, -2, 3] }, 2],
    [{ name: 'Head', modality: 'CT', ...protocolOf(OUTPUTS) }, 2],
  ]) {
    const text = protocolText(protocol)
    expect(JSON.parse(text).format).toBe(`sinoptic-protocol/${version}`)
    expect(namedProtocol(bytes(text), 'p.json')).toEqual(protocol)
  }
})

test('a protocol of version 0.1.0 keeps the defaults of its day, and one that is saved now has today’s', () => {
  const old = { format: 'sinoptic-protocol/1', method: 'osc-tv-poly' }
  expect(read(old).settings).toEqual({ softenEdges: false, iterations: 5 })
  expect(read({ ...old, settings: { Iterations: 2 } }).settings).toEqual({ softenEdges: false, iterations: 2 })
  expect(read({ ...old, method: 'fbp' }).settings).toBeUndefined()
  const saved = protocolText({ name: 'Mine', modality: 'CT', method: 'osc-tv-poly' })
  const today = resolveSettings(findMethod('osc-tv-poly').settings, readProtocol(bytes(saved), 'p.json').settings)
  expect([today.softenEdges, today.iterations]).toEqual([true, undefined])
})

test('the centre of an older protocol or of a report’s grid is not taken, but one that the user gave is', () => {
  const file = { method: 'fbp', grid: { size: [8, 8, 2], centre: [0, 0, 410] } }
  for (const format of [undefined, 'sinoptic-protocol/1', 'sinoptic-report/1'])
    expect(read({ ...file, format }).centre).toBeUndefined()
  expect(read({ ...file, format: 'sinoptic-report/1', centre: [1, 2, 3] }).centre).toEqual([1, 2, 3])
})

test('outputs are read in any letter case, and those that are unclear are refused', () => {
  const [fbp, cut] = [
    { name: 'A', method: 'fbp' },
    { name: 'B', reformat: { plane: 'axial', thickness: 5 } },
  ]
  const loose = { Outputs: [{ NAME: 'B', Reformat: { Plane: 'Axial', Thickness: '5' } }] }
  expect(read(loose).outputs).toEqual([cut])
  expect(() => read({ format: 'sinoptic-protocol/1', method: 'fbp', outputs: [fbp] })).toThrow('sinoptic-protocol/2')
  expect(() => read({ method: 'fbp', outputs: [fbp] })).toThrow('belong in each')
  expect(() => read({ outputs: [fbp, { ...cut, name: 'a' }] })).toThrow('two outputs are called')
  expect(() => read({ outputs: [fbp, { ...cut, from: 'C' }] })).toThrow('"C", which is not')
  expect(() => read({ outputs: [{ ...fbp, ...cut }] })).toThrow('either')
})
