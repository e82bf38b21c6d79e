import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { findInWorklist } from '../../../electron/pacs'
import { sinoptic } from '../../support/command-line'
import { writeDiscScan } from '../../support/disc-scan'
import { startStorescp, startWlmscpfs } from '../../support/pacs-servers'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { TODAY, writeWorklist } from '../../support/worklist'
import { readDicom, validatorErrors } from '../../support/written-results'

const orders = sharedFolder()
beforeAll(() => void writeWorklist(orders()))

test.each(['--implicit', '--prefer-little'])(
  'entries are found and read in every character set (%s)',
  async (syntax) => {
    const { url } = await startWlmscpfs(orders(), ['--keep-char-set', syntax])
    const find = async (query) => (await findInWorklist({ url }, query)).matches
    const accessions = async (query) => (await find(query)).map(({ accession }) => accession).join()

    const today = await find({ from: TODAY, until: TODAY, modality: 'ct' })
    expect(today.map(({ patientName, request }) => `${patientName} ${request.procedureCodes[0].meaning}`)).toEqual([
      'Müller^Zoë Schädel nativ',
      'Wang^XiaoDong=王^小東 胸部 CT',
      'Wang^XiaoDong=王^小東 胸部 CT',
      'Люксембург^Роза КТ груди',
      'Yamada^Tarou=山田^太郎 頭部',
    ])
    expect(today[3].request).toMatchObject({ stepDescription: 'КТ груди', protocolCodes: [] })
    expect(await accessions({ patientName: 'zoe, MÜL' })).toBe('A1,A4')
    expect(await accessions({ patientName: 'роза' })).toBe('A3')
    expect(await accessions({ patientName: '山田' })).toBe('A5')
    expect(await accessions({ station: 'MR1' })).toBe('A4')
    expect(await accessions({ until: '2021-01-01' })).toBe('A6')
    expect(await accessions({ patientId: 'P1', accession: 'A2' })).toBe('')
  },
)

test('a server that names no character set is read as Latin-1, and one with no worklist says so', async () => {
  const { matches } = await findInWorklist({ url: (await startWlmscpfs(orders())).url }, { accession: 'A1' })
  expect(matches.map(({ patientName }) => patientName)).toEqual(['Müller^Zoë'])
  const { url } = await startStorescp(scratchFolder())
  await expect(findInWorklist({ url }, {})).rejects.toThrow(/does not offer a modality worklist/)
  await expect(findInWorklist({ url: 'http://127.0.0.1/dicom-web' }, {})).rejects.toThrow(/asked over DICOM/)
})

test('the command line files a raw scan under the one entry that matches, and under no other', async () => {
  const [folder, { url }] = [scratchFolder(), await startWlmscpfs(orders(), ['--keep-char-set'])]
  const scan = writeDiscScan(folder)
  const reconstruct = (input: string, ...flags: string[]) =>
    sinoptic(folder, 'reconstruct', input, '--method', 'fbp', '--worklist', url, ...flags)
  const refusal = (input: string, ...flags: string[]) => {
    const { status, stderr } = reconstruct(input, ...flags, '--out', 'refused')
    expect([status, existsSync(join(folder, 'refused'))]).toEqual([1, false])
    return stderr
  }
  expect(sinoptic(folder, 'pacs', 'worklist', url, '--patient-name', 'wang').stdout).toMatch(
    /王.*A2 {2}step S1\n.*step S2\n$/,
  )
  expect(refusal(scan, '--accession', 'A2')).toMatch(/2 entries[^]*step S1[^]*step S2/)
  expect(refusal(scan, '--patient-id', 'P1*')).toMatch(/No entry/)
  expect(reconstruct(scan, '--patient-id', 'P4', '--out', 'knee').stderr).toMatch(/scheduled for MR/)
  expect(refusal('knee/image', '--accession', 'A1')).toMatch(/already belongs to a patient/)

  for (const k of [1, 2]) reconstruct(scan, '--accession', 'A1', '--part', `${k}/2`, '--format', 'npy', '--out', `${k}`)
  sinoptic(folder, 'merge', '1', '2', '--out', 'head')
  sinoptic(folder, 'merge', '1', '2', '--deidentify', '--out', 'nobody')
  const firstOf = (name: string) => join(folder, name, 'image', readdirSync(join(folder, name, 'image'))[0])
  const [head, nobody] = readDicom([firstOf('head'), firstOf('nobody')])
  expect(head).toMatchObject({
    ...{ PatientName: 'Müller^Zoë', PatientID: 'P1', IssuerOfPatientID: 'HOSP', PatientBirthDate: '19600102' },
    ...{ StudyInstanceUID: '1.2.8.1', AccessionNumber: 'A1', StudyID: 'RP1', StudyDescription: 'Schädel nativ' },
    ...{ StudyDate: TODAY, ReferringPhysicianName: 'Doe^Jo', ProcedureCodeSequence: [{ CodeValue: 'C1' }] },
    RequestAttributesSequence: [
      {
        ...{ RequestedProcedureID: 'RP1', ScheduledProcedureStepID: 'S1', AccessionNumber: 'A1' },
        ScheduledProtocolCodeSequence: [{ CodeValue: 'X1', CodeMeaning: 'Spirale, dünn' }],
      },
    ],
  })
  expect([...validatorErrors(firstOf('head')), ...validatorErrors(firstOf('knee'))]).toEqual([])
  expect(JSON.stringify(nobody)).not.toMatch(/Müller|RP1|"A1"|Schädel|HOSP|1\.2\.8\.1/)
})
