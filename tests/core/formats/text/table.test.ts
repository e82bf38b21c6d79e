import { expect, test } from 'vitest'
import { readNumberList, readNumberTable, readPairs } from '../../../../core/formats/text/table'

const bytes = (text) => Buffer.from(text)

test.each([
  '20,1500.5\n30.5,-2\n',
  'keV,photons\r20, 1500.5\r\r30.5, -2',
  'sep=;\nMy tube;;\nkeV;photons;\n20;1500,5;\n;;\n30,5;-2;\n',
  '# comment\n2\n20 \t 1.5005e3\n30.5 \t -2\n7.0',
  '20   1500,5\n30,5  −2',
  '"20","1500,5"\n"30,5","-2"',
  '"keV","photons"\r\n"20","1500.5"\r\n"30.5","-2"',
  '"20";"1500,5"\n"30,5";"-2"',
  '"energy in keV" "photons"\n"20" "1 500.5"\n"30.5" "-2"',
  '"20", "1500.5"\n"30.5", "-2"',
  '20;1.500,5\n30,5;-2',
  '20\t1,500.5\n30.5\t-2',
  '20;1 500,5\n30,5;-2',
  ',20,1500.5\n,30.5,-2',
  '20,1500.5\n30.5,(2)',
  'photons,keV\n1500.5,20\n2-,30.5',
  'keV,photons,note\n20,1500.5,checked\n30.5,-2,',
])('%j is the same table', (text) => {
  expect(readPairs(bytes(text), 't')).toEqual([
    [20, 1500.5],
    [30.5, -2],
  ])
})

test('quoted whole numbers are two cells, not one with a decimal comma', () => {
  expect(readPairs(bytes('"20","5"\n"30","7"'), 't').flat()).toEqual([20, 5, 30, 7])
  expect(readNumberList(bytes('"1","10"\n"2","20"\n"3","30"'), 't')).toEqual([10, 20, 30])
})

test('the header’s names come along, in UTF-16 with no mark', () => {
  expect(readNumberTable(Buffer.from('Title\nwater;iodine\n1;2\n', 'utf16le'), 't').names).toEqual(['water', 'iodine'])
})

test.each([
  '0\n1.5\n3',
  '0,0\n1,5\n3,0',
  '0,1.5,3',
  '0 1.5 3',
  '"0","1.5","3"',
  '"0"\n"1,5"\n"3"',
  '"view","angle"\n"1","0"\n"2","1.5"\n"3","3"',
  '0;1,5;3',
  'angle\n0°\n1.5°\n3°',
  '1,0\n2,1.5\n3,3.0',
  '0, 1.5, 3',
])('%j is the same list', (text) => {
  expect(readNumberList(bytes(text), 't')).toEqual([0, 1.5, 3])
})

test.each([
  ['20,1\n30,oops\n40,3', /Line 2 of t has "oops"/],
  ['20,1\n30,2\n40,#N/A', /Line 3/],
  ['20,1\n30\n40,3', /Line 2 of t has 1 numbers/],
  ['20;1.5\n30;2,5', /one decimal mark/],
  ['20,5,1,5\n30,5,2,5', /needs two/],
  ['about 20,1\n30,2\n40,3', /Line 1/],
  ['nothing here', /no table/],
])('%j is refused', (text, cause) => {
  expect(() => readPairs(bytes(text), 't')).toThrow(cause)
})

test('a list that may be a count beside whole angles is not guessed at', () => {
  expect(() => readNumberList(bytes('1,0\n2,30\n3,60'), 't')).toThrow(/one number or two/)
})

test.each([
  'angle,view,time\n1.5,0,9\n3,1,8\n4.5,2,7',
  'File;Angle (deg);Remark\na.tif;1,5;ok\nb.tif;3;\nc.tif;4,5;late',
  'view,angle,time\n0,1.5,1\n1,3,1\n2,4.5,1',
  'angle\tnote\n1.5\tfirst\n3\tsecond\n4.5\tthird',
])('the angles in %j are found among other columns', (text) => {
  expect(readNumberList(Buffer.from(text), 'a.csv')).toEqual([1.5, 3, 4.5])
})

test.each([
  ['angle\nNaN\n3\n4.5', /Line 2 .*"NaN"/],
  ['1.5\n3\n#DIV/0!', /Line 3/],
  ['view,angle\n0,1.5\n1,\n2,4.5', /Line 3 .* lacks a value/],
  ['view,angle\n0,\n1,\n2,', /gives no angles/],
])('%j is refused with its cause', (text, cause) => {
  expect(() => readNumberList(Buffer.from(text), 'a.csv')).toThrow(cause)
})
