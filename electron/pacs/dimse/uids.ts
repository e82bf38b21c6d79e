import dimse from 'dcmjs-dimse'
import { LOSSLESS, LOSSY, PLAIN } from '../syntaxes'
import type { Proposal } from './session'

export const SERVICE = {
  echo: '1.2.840.10008.1.1',
  find: '1.2.840.10008.5.1.4.1.2.2.1',
  move: '1.2.840.10008.5.1.4.1.2.2.2',
  get: '1.2.840.10008.5.1.4.1.2.2.3',
  worklist: '1.2.840.10008.5.1.4.31',
}

/** An association holds no more presentation contexts than this. */
export const MAX_CONTEXTS = 128

const storage = (ends: string) => ends.split(' ').map((end) => `1.2.840.10008.5.1.4.1.1.${end}`)

/** The classes of images and projections that a series of each modality may hold. */
const IMAGES: Readonly<Record<string, string[] | undefined>> = {
  CT: storage('2 2.1 2.2 66'),
  PT: storage('128 128.1 130 30'),
  MR: storage('4 4.1 4.4'),
  NM: storage('20'),
  XA: storage('12.1 12.1.1 12.3 13.1.1'),
  RF: storage('12.2 12.2.1'),
  CR: storage('1'),
  DX: storage('1.1 1.1.1 13.1.2'),
  MG: storage('1.2 1.2.1 13.1.3 13.1.4 13.1.5'),
  IO: storage('1.3 1.3.1'),
  RTIMAGE: storage('481.1 481.23 481.24'),
  US: storage('3.1 6.1 6.2'),
  OT: storage('7 7.1 7.2 7.3 7.4'),
}
/** CT, PET, their Enhanced forms, and secondary capture. */
const COMMONEST = storage('2 2.1 128 130 7')
/** What else a study tends to hold: presentation states, ECG, registrations, reports, RT objects. */
const COMPANIONS = storage(
  '9.1.1 9.1.2 11.1 11.2 66.1 66.2 66.3 66.4 66.5 67 88.11 88.22 88.33 88.34 88.50 88.59 88.65 88.67 88.68 88.76 104.1 200.2 481.2 481.3 481.4 481.5 481.8',
)
const ALL = [...Object.values(IMAGES).flatMap((classes) => classes ?? []), ...COMPANIONS]

/**
 * A context agrees on one syntax, so each needs its own if the PACS is to send images as it holds them. There is room
 * for that only for the first classes, and the others come plain.
 */
function incoming(first: readonly string[], syntaxes: readonly string[], others: readonly string[]): Proposal[] {
  const proposals = [
    ...syntaxes.flatMap((syntax) => first.map((classUid) => ({ classUid, syntaxes: [syntax] }))),
    ...others.filter((classUid) => !first.includes(classUid)).map((classUid) => ({ classUid, syntaxes: PLAIN })),
  ]
  return proposals.slice(0, MAX_CONTEXTS - 1).map((proposal) => ({ ...proposal, incoming: true }))
}

/** What C-GET offers to take before it knows what a study holds. Nothing in it is lossy. */
export const INCOMING = incoming(COMMONEST, LOSSLESS, ALL)

/** For a series that the PACS could not send so. It may hold the images only in a lossy form, so those come last. */
export function incomingFor(modality: string, classes: readonly string[]): Proposal[] {
  const likely = classes.length > 0 ? classes : [...(IMAGES[modality] ?? []), ...storage('7')]
  return incoming([...new Set(likely)], [...LOSSLESS, ...LOSSY], ALL)
}

export function nameOfUid(uid: string): string {
  const { StorageClass, TransferSyntax } = dimse.constants
  const name = Object.entries({ ...StorageClass, ...TransferSyntax }).find(([, value]) => value === uid)?.[0]
  return name
    ? `${name.replace(/(?<=[a-z])(?=[A-Z\d])|(?<=VR)/g, ' ').replace(/\b(Ct|Mr|Rle|Jpeg|Ls)\b/g, (word) => word.toUpperCase())} (${uid})`
    : uid
}
