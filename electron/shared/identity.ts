import { rounded } from '../../core/base/numbers'
import type { Attributes } from '../../core/data/result/origin'
import type { Person } from '../../core/data/result/person'
import { numbersOf, positiveOf, textOf } from '../../core/formats/dicom-in/values'
import { dicomDate, joined, personName } from './wording'

export interface Study {
  readonly uid: string
  readonly date: string
  readonly time?: string
  readonly description: string
  readonly accession: string
}

/** Whose images these are, and how they were taken. */
export interface Identity {
  /** Absent where the files name nobody. */
  readonly patient?: Person
  readonly study?: Study
  readonly seriesNumber?: number
  /** Voltage, current and mAs, which hold for a result too. */
  readonly exposure?: string
  /** Thickness and kernel, which hold only for the scanner's own images. */
  readonly slices?: string
}

/** A current that varies along the patient is given as its range. */
function currentText(currents: readonly number[], unit = 'mA'): string {
  const ends = currents.filter((mA) => mA > 0).sort((a, b) => a - b)
  return ends.length > 0 ? `${[...new Set([ends[0], ends.at(-1)!].map(Math.round))].join('–')} ${unit}` : ''
}

export function identityOf(header: Attributes = {}): Identity {
  const text = (keyword: string) => textOf(header[keyword])
  const patient = {
    patientName: text('PatientName').replace(/[\^= ]+$/, ''),
    patientId: text('PatientID'),
    birthDate: text('PatientBirthDate'),
    sex: text('PatientSex'),
  }
  const study = {
    uid: text('StudyInstanceUID'),
    date: text('StudyDate'),
    time: text('StudyTime'),
    description: text('StudyDescription'),
    accession: text('AccessionNumber'),
  }
  const [kVp, thickness] = [positiveOf(header.KVP), positiveOf(header.SliceThickness)]
  return {
    patient: patient.patientName || patient.patientId ? patient : undefined,
    study: study.uid || study.date ? study : undefined,
    seriesNumber: numbersOf(header.SeriesNumber).at(0),
    exposure: joined(
      kVp !== undefined && `${rounded(kVp)} kV`,
      currentText(numbersOf(header.XRayTubeCurrent)),
      currentText(numbersOf(header.Exposure), 'mAs'),
    ),
    slices: joined(thickness !== undefined && `${rounded(thickness, 3)} mm`, text('ConvolutionKernel')),
  }
}

export const nameLine = ({ patientName }: Person): string => personName(patientName) || 'No name'

export const detailsLine = ({ patientId, birthDate, sex }: Person): string =>
  joined(patientId ? `ID ${patientId}` : 'no ID', birthDate && `born ${dicomDate(birthDate)}`, sex)

export const patientLine = (person: Person): string => joined(nameLine(person), detailsLine(person))

/** "2024-03-05 09:28". */
export const studyMoment = ({ date, time = '' }: Pick<Study, 'date' | 'time'>): string =>
  `${dicomDate(date)} ${/^(\d\d):?(\d\d)/.exec(time)?.slice(1).join(':') ?? ''}`.trim()
