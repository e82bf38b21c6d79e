import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync, gzipSync } from 'node:zlib'
import { zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { decodeRle } from '../../../../core/formats/dicom-in/rle'
import { parseJson } from '../../../../core/formats/text/json'
import { readNumberList } from '../../../../core/formats/text/table'
import { findSeries } from '../../../../electron/dicom/find-series'
import { openSeries } from '../../../../electron/dicom/open-series'
import { openImage } from '../../../../electron/engine/open-image'
import { openScan } from '../../../../electron/engine/open-scan'
import { parseDicomFile } from '../../../../electron/pacs/files/dicom-file'
import { EXPLICIT, toImplicit } from '../../../../electron/pacs/files/elements'
import { ctSeries, writeDicom } from '../../../support/dicom-series'
import { scratchFolder } from '../../../support/scratch'

// What is over a limit is refused before anything is allocated.

const text = (content) => Buffer.from(content)

const refused = (name, content, cause) => {
  const folder = scratchFolder()
  writeFileSync(join(folder, 'stack.zraw'), deflateSync(words(0)))
  writeFileSync(join(folder, name), content)
  return expect(
    /\.(nii|nrrd)/.test(name) ? openImage(join(folder, name), name) : openScan(join(folder, name)),
  ).rejects.toThrow(cause)
}
const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer)
const rtk = (inside, prologue = '') => `${prologue}<RTKThreeDCircularGeometry>${inside}</RTKThreeDCircularGeometry>`

test('JSON and XML that nest too deep', async () => {
  expect(() => parseJson(text('['.repeat(1e6)), 'a')).toThrow(/nested more than 32/)
  expect(parseJson(text(`["${'['.repeat(99)}"]`), 'a')).toHaveLength(1)
  await refused('a.xml', rtk('<a>'.repeat(1e5)), /nested more than 32/)
})

test('XML entities', async () => {
  const entities = '<!DOCTYPE a [<!ENTITY a "1"><!ENTITY b SYSTEM "stack.zraw">]>'
  for (const name of 'ab')
    await refused('a.xml', rtk(`<GantryAngle>&${name};</GantryAngle>`, entities), /not valid XML.*entity/)
})

test('packed data that claim more than they can hold, or than fits', async () => {
  const mat = (length) => {
    const packed = deflateSync(words(14, length))
    return Buffer.concat([text('MATLAB 5.0'.padEnd(124) + '\0\x01IM'), words(15, packed.length), packed])
  }
  await refused('a.mat', mat(4e9), /over the limit/)
  await refused('a.mat', mat(2e9), /does not unpack/)
  const nrrd = (side) =>
    Buffer.concat([text(`NRRD0004\ntype: float\nsizes: ${side} 1000 1000\nencoding: gzip\n\n`), gzipSync(words(0))])
  await refused('a.nrrd', nrrd(5000), /over the limit/)
  await refused('a.nrrd', nrrd(500), /does not unpack/)
  await refused(
    'a.mhd',
    'DimSize = 9000 9000 9000\nElementType = MET_FLOAT\nCompressedData = True\nElementDataFile = stack.zraw\n',
    /over the limit/,
  )
  expect(() => decodeRle(Buffer.concat([words(1, 64), Buffer.alloc(60)]), 2 ** 40, 1)).toThrow(/damaged/)
})

test('a zip file whose member claims too much', async () => {
  const zip = Buffer.from(zipSync({ 'a.dcm': new Uint8Array(4000) }))
  zip.writeUInt32LE(2e9, zip.lastIndexOf('PK\x01\x02') + 24)
  const path = join(scratchFolder(), 'claim.zip')
  writeFileSync(path, zip)
  await expect(openSeries(path)).rejects.toThrow(/claims 2000000000 bytes/)
})

test('folders and DICOM sequences that nest too deep', async () => {
  const folder = scratchFolder()
  mkdirSync(join(folder, 'a/'.repeat(40)), { recursive: true })
  expect(await findSeries([folder])).toMatchObject({
    series: [],
    warnings: [expect.stringContaining('nested more than 32')],
  })
  const nested = range(40).reduce((inner) => ({ ReferencedImageSequence: [inner] }), {})
  const [file] = writeDicom(ctSeries(folder, [0], { SharedFunctionalGroupsSequence: [nested] }))
  await expect(openSeries(file)).rejects.toThrow(/nested more than 32/)
  expect(() => toImplicit(parseDicomFile(readFileSync(file)).body, EXPLICIT)).toThrow(/nested more than 32/)
})

test('a table with too many numbers, or text that is too large', () => {
  expect(() => readNumberList(text('1\n'.repeat(5e6)), 'a')).toThrow(/over the limit/)
  expect(() => readNumberList(Buffer.alloc(2 ** 25 + 1), 'a')).toThrow(/too large/)
})
