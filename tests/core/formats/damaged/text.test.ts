import { Readable } from 'node:stream'
import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { readProtocol } from '../../../../core/engine/protocols/protocol-file'
import { readBasisTable } from '../../../../core/formats/basis-table'
import { readNumberList, readPairs } from '../../../../core/formats/text/table'
import { readParts } from '../../../../electron/pacs/web/multipart'
import { allFinite, survivesDamage } from '../../../support/mutations'

// Damage gives the content or a plain message.

const text = (content) => Buffer.from(content)

test.each([
  [
    'a spectrum',
    'Tube\nkeV;photons\n20,5;1.000\n30;2,5E+3\n40;7\n',
    (bytes) => allFinite(readPairs(bytes, 'a').flat()),
  ],
  ['an angle list', '# angles\n0\t-1.5\n1\t2.5\n2\t6.5\n', (bytes) => allFinite(readNumberList(bytes, 'a'))],
  [
    'a basis table',
    'bin,water,iodine\n1,0.2,5\n2,0.18,9\n',
    (bytes) => allFinite(readBasisTable(bytes, 'a').readings.flat()),
  ],
  [
    'a protocol',
    '{"method": "pwls", /* why */ "settings": {"iterations": 5,}, "grid": {"size": [4, 4, 1]}}',
    (bytes) => readProtocol(bytes, 'a'),
  ],
])('damage in %s', (_, content, read) => survivesDamage(text(content), read, 200))

test('damage in a multipart answer', () =>
  survivesDamage(
    text('--b\r\nA: 1\r\n\r\nfirst\r\n--b\r\n\r\nsecond\r\n--b--'),
    async (bytes) => {
      const parts = []
      const chunks = range(Math.ceil(bytes.length / 7)).map((k) => bytes.subarray(7 * k, 7 * k + 7))
      const whole = await readParts(Readable.from(chunks), 'b', (part) => parts.push(part))
      expect(parts.every((part) => bytes.includes(part))).toBe(true)
      if (whole) expect(bytes.includes('--b--')).toBe(true)
    },
    200,
  ))
