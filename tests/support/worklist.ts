import { join } from 'node:path'
import { formatDay } from '../../renderer/format'
import { writeDicom } from './dicom-series'

export const TODAY = formatDay(Date.now()).replaceAll('-', '')

const code = (CodeValue: string, CodeMeaning: string) => [{ CodeValue, CodingSchemeDesignator: '99RIS', CodeMeaning }]

/** Orders A1 to A6. The second has two steps, and the fourth is a namesake of the first. */
const ORDERS = [
  { set: 'ISO_IR 100', name: 'Müller^Zoë', id: 'P1', what: 'Schädel nativ' },
  { set: 'ISO_IR 192', name: 'Wang^XiaoDong=王^小東', id: 'P2', what: '胸部 CT', steps: ['native', 'contrast'] },
  { set: 'ISO_IR 144', name: 'Люксембург^Роза', id: 'P3', what: 'КТ груди' },
  { set: 'ISO_IR 100', name: 'Müller^Zoë', id: 'P4', what: 'Knee', modality: 'MR' },
  { set: ['', 'ISO 2022 IR 87'], name: 'Yamada^Tarou=山田^太郎', id: 'P5', what: '頭部' },
  { set: 'ISO_IR 100', name: 'Late^Lee', id: 'P6', what: 'Chest', date: '20200102' },
]

/** Worklist files in several character sets, as pydicom writes them. */
export function writeWorklist(folder: string) {
  const files = ORDERS.flatMap(({ set, name, id, what, modality = 'CT', date = TODAY, steps = [what] }, i) =>
    steps.map((step, k) => ({
      path: join(folder, 'RIS', `${i}-${k}.wl`),
      attributes: {
        ...{ SpecificCharacterSet: set, SOPClassUID: '1.2.276.0.7230010.3.1.0.1', SOPInstanceUID: `1.2.9.${i}.${k}` },
        ...{ PatientName: name, PatientID: id, IssuerOfPatientID: 'HOSP', PatientSex: 'F' },
        ...{ PatientBirthDate: `196${i}0102`, AccessionNumber: `A${i + 1}`, StudyInstanceUID: `1.2.8.${i + 1}` },
        ...{ ReferringPhysicianName: 'Doe^Jo', RequestedProcedureID: `RP${i + 1}` },
        ...{ RequestedProcedureDescription: what, RequestedProcedureCodeSequence: code(`C${i + 1}`, what) },
        ScheduledProcedureStepSequence: [
          {
            ...{ Modality: modality, ScheduledStationAETitle: `${modality}1`, ScheduledProcedureStepID: `S${k + 1}` },
            ...{ ScheduledProcedureStepStartDate: date, ScheduledProcedureStepStartTime: `1${i}${k}000` },
            ScheduledProcedureStepDescription: step,
            ScheduledProtocolCodeSequence: i === 0 ? code('X1', 'Spirale, dünn') : null,
          },
        ],
      },
    })),
  )
  writeDicom(files)
  return folder
}
