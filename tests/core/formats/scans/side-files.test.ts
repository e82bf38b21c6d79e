import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { outsideData } from '../../../support/outside-data'
import { ESTIMATED, misfit, scannerFolders } from '../../../support/scanner-folders'
import { scratchFolder } from '../../../support/scratch'
import { testWithData } from '../../../support/test-with-data'

const { at, open, edited } = scannerFolders('folders')

const commas = (text) => text.replaceAll(/(\d)\.(\d)/g, '$1,$2')
test.each([
  ['nikon', 'part 7.xtekct'],
  ['skyscan', 'Tooth1~00.log'],
  ['phoenix', 'plug.pca'],
  ['rtk-arc', 'stack.mhd'],
  ['rtk-helix', 'geometry.xml'],
])('a side file of %s reads the same in UTF-16, capitals, decimal commas and old line ends', async (name, file) => {
  const saved = (text) =>
    text.replace(/^(?!<\?)(.*)/gm, (line) => commas(line).toUpperCase()).replaceAll('\r\n', '\r\r')
  const [clean, odd] = [
    await open(name),
    await open(edited(name, file, (text) => Buffer.from(`\ufeff${saved(text)}`, 'utf16le'))),
  ]
  expect(odd.geometry).toEqual(clean.geometry)
  expect([odd.channels[0].angles, odd.channels[0].beam]).toEqual([clean.channels[0].angles, clean.channels[0].beam])
})

test.each([
  ['nikon', 'part 7.xtekct', 'Projections=60', 'Projections=72', /72 views.* has 60/],
  ['nikon', 'part 7.xtekct', 'Projections=60', 'Projections=9e9', /over the limit/],
  ['nikon', 'part 7.xtekct', 'PixelsX=48', 'PixelsX=96', /96 x 12 pixels.* has 48 x 12/],
  ['nikon', 'part 7.xtekct', 'SrcToObject=400.0', 'SrcToObject=far', /Line 4 .*"far" for "SrcToObject"/],
  ['nikon', 'part 7.xtekct', 'Projections=60', 'Projections=60\nSrcToObject=1', /Lines 4 and \d+ .* different values/],
  ['phoenix', 'plug.pca', 'FDD=700.0', 'FDD=70', /"Geometry.FDD" \(70\) cannot be less/],
  ['phoenix', 'plug.pca', 'NumberImages=60', '', /gives no "CT.NumberImages"/],
  ['skyscan', 'Tooth1~00.log', 'Filter=', 'Scanning Trajectory=SPIRAL\nFilter=', /spiral/],
  ['rtk-arc', 'geometry.xml', 'Detector>700.0</Radius', 'Detector>350</Radius', /radius of 350/],
  ['rtk-arc', 'geometry.xml', /<Projection>[^]*?<\/Projection>/, '', /lists 59 projections.* has 60/],
])('a side file of %s (%s) with %s as "%s" is refused with its cause', async (name, file, from, to, cause) => {
  await expect(open(edited(name, file, (text) => text.replace(from, to)))).rejects.toThrow(cause)
})

test('a side file names a missing projection', async () => {
  const copy = edited('phoenix')
  rmSync(join(copy, 'plug00017.tif'))
  await expect(open(copy)).rejects.toThrow(/Number 17 is missing/)
})

test('a side file is overruled where the views put the axis elsewhere', async () => {
  const scan = await open(edited('phoenix', 'plug.pca', (text) => text.replace('cx=24.5', 'cx=21')))
  expect(await misfit(scan)).toBeLessThan(ESTIMATED)
  expect(scan.warnings().join()).toMatch(/axis 3.5 columns from/)
})

test('a side file gives way to the angles that Nikon logs', async () => {
  const copy = edited('nikon')
  const angles = range(60).map((view) => 6 * view + (view % 2) / 10)
  writeFileSync(
    join(copy, '_ctdata.txt'),
    `Projections\tFrames\n60\t1\nIndex\tAngle\n${angles.map((angle, at) => `${at + 1}\t${-angle}\t0`).join('\n')}`,
  )
  expect((await open(copy)).channels[0].angles).toEqual(angles.map((angle) => 10 + angle))
})

test('a side file names no file outside its folder', async () => {
  const outer = scratchFolder()
  cpSync(at('nikon'), join(outer, 'images'), { recursive: true })
  cpSync(at('nexus'), join(outer, 'elsewhere'), { recursive: true })
  cpSync(at('rtk-arc'), outer, { recursive: true })
  const alone = (file, content) => {
    const folder = join(outer, file.replace('.', '-'))
    mkdirSync(folder)
    writeFileSync(join(folder, file), content)
    return open(join(folder, file))
  }
  const nikon = readFileSync(at('nikon/part 7.xtekct'), 'utf8')
  await expect(alone('a.xtekct', nikon.replace('FolderName=', 'FolderName=../images'))).rejects.toThrow(/not beside it/)
  await expect(alone('b.xtekct', nikon.replace('Name=part', 'Name=../images/part'))).rejects.toThrow(/not beside it/)
  const header = readFileSync(join(outer, 'stack.mhd'), 'utf8')
  await expect(alone('c.mhd', header.replace('stack.zraw', '../stack.zraw'))).rejects.toThrow(
    /no file .*c-mhd\/stack.zraw/,
  )
  await expect(alone('d.nxs', readFileSync(at('astray.nxs')))).rejects.toThrow(/same folder/)
})

testWithData('a side file of a real scanner reads as far as its missing projections', async () => {
  for (const maker of ['nikon', 'skyscan']) {
    const folder = outsideData(`formats/scanner-side-files/${maker}`)
    for (const name of readdirSync(folder).filter((name) => !name.endsWith('.txt')))
      await expect(open(join(folder, name))).rejects.toThrow(/projections of .* are not beside it/)
  }
  await expect(open(outsideData('formats/scanner-side-files/rtk'))).rejects.toThrow(/lists 2 projections/)
})
