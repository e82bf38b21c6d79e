import { expect, it } from 'vitest'
import { readBasisTable } from '../../../core/formats/basis-table'

const read = (text: string) => readBasisTable(new TextEncoder().encode(text), 'basis.csv')

it.each([
  'water,iodine\n0.3,15.5\n0.2,7\n',
  'Measured in May\r\n\r\nwater;iodine\r\n0,3;15,5\r\n0,2;7\r\nEnd',
  'bin,water,iodine\n-,cm2/g,cm2/g\n1,0.3,15.5\n2,0.2,7',
  '# water iodine\n3e-1   15.5\n.2 7',
  'keV\t"water (cm²/g)"\tiodine\t\n21-26\t0.3\t15.5\t\n26-33\t0.2\t7\t',
])('reads %j', (text) => {
  expect(read(text)).toEqual({
    materials: ['water', 'iodine'],
    readings: [
      [0.3, 15.5],
      [0.2, 7],
    ],
  })
})

it.each([
  ['0.3,15\n0.2,7', /not a basis table/],
  ['a,b\nNaN,2\n1,3', /Line 2 of basis.csv has "NaN"/],
  ['a,b,c\n1,2,3\n1,x,3', /Line 3 of basis.csv has "x"/],
  ['a,b\n0,3,15,5\n0,2,7,1', /name for each column/],
])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message))
