import { expect, test } from 'vitest'
import { readProtocol } from '../../../../core/engine/protocols/protocol-file'
import { parseJson } from '../../../../core/formats/text/json'

const parsed = (...parts) => parseJson(Buffer.concat(parts.map((part) => Buffer.from(part))), 'a.json')

test('comments and closing commas are passed over, but not inside a text', () => {
  const text = '// scan\n{"a": [1, 2, /* ] */], "b": "x//y,]\\",}", // last\n}'
  expect(parsed(text)).toEqual({ a: [1, 2], b: 'x//y,]",}' })
})

test('a Western letter in a UTF-8 file spoils neither itself nor the rest', () => {
  expect(parsed('"Süßö ', [0xe9], 'x"')).toBe('Süßö éx')
  expect(parsed('"', [0xdf, 0xb5, 0x20, 0xe9, 0x20, 0xfc], '"')).toBe('ßµ é ü')
})

test.each([
  ['{\n"a": 1,5\n}', /line 2.*decimal point/],
  ['{“a”: 1}', /straight double quotes/],
  ['{"data": "C:\\scans"}', /between its folders/],
])('%j is refused with its cure', (text, cure) => {
  expect(() => parsed(text)).toThrow(cure)
})

test("a protocol's numbers may stand in quotes", () => {
  const text = '{"Method": "FBP", "name": null, "grid": {"voxel": ["1,5", "1.5", 2]}}'
  expect(readProtocol(Buffer.from(text), 'a.json')).toMatchObject({ method: 'fbp', voxel: [1.5, 1.5, 2] })
})
