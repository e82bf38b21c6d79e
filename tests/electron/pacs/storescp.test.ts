import { execFileSync } from 'node:child_process'
import { copyFileSync, writeFileSync } from 'node:fs'
import { beforeAll, expect, test } from 'vitest'
import { makeCertificate, startStorescp } from '../../support/pacs-servers'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { bodiesIn, bodyOf, filesIn, instancesIn, pacsAt, states, writeSeries } from './support'

const at = sharedFolder()

beforeAll(() => {
  const pet = { SOPClassUID: '1.2.840.10008.5.1.4.1.1.128', SeriesInstanceUID: '1.2.3.2' }
  writeSeries([at('ct'), 5, {}], [at('pet'), 1, pet])
  for (const [index, [tool, ...options]] of [
    ['dcmconv', '+tb', '+g'],
    ['dcmconv', '+td'],
    ['dcmconv', '-e'],
    ['dcmcjpeg'],
  ].entries()) {
    const file = at('ct', `${index + 2}.dcm`)
    copyFileSync(file, at('before'))
    execFileSync(tool, [...options, at('before'), file])
  }
})

test('every syntax arrives bit for bit, in small PDUs', async () => {
  const folder = scratchFolder()
  const { url } = await startStorescp(folder, ['+xa', '--max-pdu', '4096'])
  expect(states(await (await pacsAt(url)).store(await instancesIn(at('ct'))))).toEqual(Array(5).fill('sent'))
  const unpadded = (bodies) => bodies.map((body) => Buffer.from(body, 'base64').toString('latin1').replace(/\0+$/, ''))
  expect(unpadded(bodiesIn(folder))).toEqual(unpadded(bodiesIn(at('ct'))))
})

test('an implicit-only peer gets what DCMTK would make, and a compressed image is refused with the way out', async () => {
  const folder = scratchFolder()
  const { url } = await startStorescp(folder, ['+xi'])
  const statuses = await (await pacsAt(url)).store(await instancesIn(at('ct')))
  expect(states(statuses)).toEqual(['sent', 'sent', 'sent', 'sent', 'refused'])
  expect(statuses[4].message).toMatch(/JPEG Lossless.*accepts Implicit VR Little Endian.*convert/)
  expect(filesIn(folder)).toHaveLength(4)
  for (const [index, file] of filesIn(folder).entries()) {
    execFileSync('dcmconv', ['+ti', '-e', '-g', at('ct', `${index + 1}.dcm`), at('expected')])
    expect(bodyOf(file)).toBe(bodyOf(at('expected')))
  }
})

test('a refused SOP class is named, and the rest goes', async () => {
  const profile = [
    '[[TransferSyntaxes]]',
    '[PLAIN]',
    'TransferSyntax1 = LittleEndianExplicit',
    '[[PresentationContexts]]',
    '[CT]',
    'PresentationContext1 = CTImageStorage\\PLAIN',
    '[[Profiles]]',
    '[ONLY]',
    'PresentationContexts = CT',
    '',
  ]
  writeFileSync(at('profile'), profile.join('\n'))
  const { url, port } = await startStorescp(scratchFolder(), ['-xf', at('profile'), 'ONLY'])
  const pacs = await pacsAt(url)
  const statuses = await pacs.store([...(await instancesIn(at('pet'))), ...(await instancesIn(at('ct/1.dcm')))])
  expect(states(statuses)).toEqual(['refused', 'sent'])
  expect(statuses[0].message).toMatch(new RegExp(`${port} does not accept Positron Emission.*allow this SOP class`))
  await expect(pacs.findStudies({})).rejects.toThrow('does not offer C-FIND')
})

test('an image is not sent until the peer says so', async () => {
  const { url } = await startStorescp(scratchFolder(), ['--abort-after'])
  const statuses = []
  const sending = (await pacsAt(url)).store(await instancesIn(at('pet')), { onStatus: (_, one) => statuses.push(one) })
  await expect(sending).rejects.toMatchObject({ transient: true, message: expect.stringContaining('broke off') })
  expect(statuses).toEqual([])
})

test('a certificate for another host is not accepted', async () => {
  const { certFile, keyFile } = makeCertificate(scratchFolder(), 'other', 'DNS:other.invalid')
  const { url } = await startStorescp(scratchFolder(), ['+tls', keyFile, certFile, '-ic'])
  const pacs = await pacsAt(url.replace('dicom', 'dicoms'), { tls: { caFile: certFile } })
  await expect(pacs.echo()).rejects.toThrow('for another host')
})
