import type { Encoding } from '../../../core/formats/dicom-in/sniff'
import type { Destination } from '../destination'
import { isUid } from '../files/dicom-file'
import { CHARACTER_SET, IMPLICIT, readElements, textOf, UTF8, type RawElement } from '../files/elements'
import { TIMEOUTS, type Abortable, type Code, type Found, type WorklistEntry } from '../pacs'
import { FIELDS } from '../query'
import { findAll } from './find'
import type { Key } from './request'
import { Session } from './session'

// The Modality Worklist information model, PS3.4 K.6.1.

type Fields<Name extends string = string> = Readonly<Record<Name, readonly [tag: number, vr: string]>>

const { patientName, patientId, birthDate, sex, accession, studyUid, modality } = FIELDS

const ORDER = {
  ...{ patientName, patientId, birthDate, sex, accession, studyUid },
  referringPhysician: [0x00080090, 'PN'],
  issuerOfPatientId: [0x00100021, 'LO'],
  procedureDescription: [0x00321060, 'LO'],
  procedureId: [0x00401001, 'SH'],
} as const

const STEP = {
  modality,
  station: [0x00400001, 'AE'],
  date: [0x00400002, 'DA'],
  time: [0x00400003, 'TM'],
  stepDescription: [0x00400007, 'LO'],
  stepId: [0x00400009, 'SH'],
} as const

const CODE = {
  value: [0x00080100, 'SH'],
  scheme: [0x00080102, 'SH'],
  version: [0x00080103, 'SH'],
  meaning: [0x00080104, 'LO'],
} as const

const SEQUENCE = { procedureCodes: 0x00321064, protocolCodes: 0x00400008, steps: 0x00400100 }

export type WorklistKeys = Partial<Record<keyof typeof ORDER | keyof typeof STEP, string>>

const keysOf = (fields: Fields, values: Partial<Record<string, string>> = {}): Key[] =>
  Object.entries(fields).map(([name, [tag, vr]]) => [tag, vr, values[name] ?? ''])

const valuesOf = <Name extends string>(fields: Fields<Name>, elements: readonly RawElement[]) =>
  Object.fromEntries(
    Object.entries(fields as Fields).map(([name, [tag, vr]]) => [name, textOf(elements, tag, vr)]),
  ) as Record<Name, string>

/** An item that names no character set has that of the data set around it. */
function itemsIn(elements: readonly RawElement[], tag: number, encoding: Encoding): RawElement[][] {
  const sequence = elements.find((element) => element.tag === tag)
  if (!sequence) return []
  const inner = sequence.vr === 'UN' ? IMPLICIT : encoding
  const inherited = elements.filter((element) => element.tag === CHARACTER_SET)
  return readElements(sequence.value, inner).map(({ value }) => [...readElements(value, inner), ...inherited])
}

/** A server answers an unknown code with an empty item, which no image may hold. */
const codesIn = (...sequence: Parameters<typeof itemsIn>): Code[] =>
  itemsIn(...sequence)
    .map((item) => valuesOf(CODE, item))
    .filter(({ value, scheme, meaning }) => value && scheme && meaning)

function entriesIn(elements: RawElement[], encoding: Encoding): WorklistEntry[] {
  const { patientName, patientId, birthDate, sex, accession, studyUid, ...procedure } = valuesOf(ORDER, elements)
  const procedureCodes = codesIn(elements, SEQUENCE.procedureCodes, encoding)
  const steps = itemsIn(elements, SEQUENCE.steps, encoding)
  return (steps.length > 0 ? steps : [[]]).map((item) => {
    const { stepId, stepDescription, ...schedule } = valuesOf(STEP, item)
    const protocolCodes = codesIn(item, SEQUENCE.protocolCodes, encoding)
    return {
      patientName: patientName.replace(/[\^= ]+$/, ''),
      ...{ patientId, birthDate, sex, accession, studyUid: isUid(studyUid) ? studyUid : '', ...schedule },
      request: { ...procedure, procedureCodes, stepId, stepDescription, protocolCodes },
    }
  })
}

/** An entry for each scheduled step that the server takes to match. */
export function queryWorklist(
  destination: Destination,
  values: WorklistKeys,
  options: Abortable,
): Promise<Found<WorklistEntry>> {
  const step: Key[] = [...keysOf(STEP, values), [SEQUENCE.protocolCodes, 'SQ', keysOf(CODE)]]
  const keys: Key[] = [
    // Some servers name their character set only if it is asked for.
    [CHARACTER_SET, 'CS', /[^ -~]/.test(Object.values(values).join()) ? UTF8 : ''],
    ...keysOf(ORDER, values),
    [SEQUENCE.procedureCodes, 'SQ', keysOf(CODE)],
    [SEQUENCE.steps, 'SQ', step],
  ]
  return findAll(new Session(destination, TIMEOUTS), 'worklist', keys, entriesIn, options)
}
