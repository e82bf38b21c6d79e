import dimse from 'dcmjs-dimse'
import { SYNTAX } from '../../../core/formats/dicom-basics'
import type { Proposal } from './session'

export const SERVICE = {
  echo: '1.2.840.10008.1.1',
  find: '1.2.840.10008.5.1.4.1.2.2.1',
  move: '1.2.840.10008.5.1.4.1.2.2.2',
  get: '1.2.840.10008.5.1.4.1.2.2.3',
}

/** An association holds no more presentation contexts than this. */
export const MAX_CONTEXTS = 128

const storage = (ends: string) => ends.split(' ').map((end) => `1.2.840.10008.5.1.4.1.1.${end}`)
const COMPRESSED = ['5', '4.50', '4.51', '4.57', '4.70', '4.80', '4.81', '4.90', '4.91'].map(
  (end) => `${SYNTAX.implicit}.${end}`,
)
/** CT, PET, their Enhanced and Legacy Converted forms, and secondary capture. */
const IMAGES = storage('2 2.1 2.2 128 128.1 130 7')
/** What else a CT or PET study tends to hold: other images, reports, presentation states, registrations, RT objects. */
const COMPANIONS = storage(
  '1 1.1 4 4.1 6.1 7.2 7.3 7.4 11.1 11.2 20 30 66 66.1 66.4 67 88.11 88.22 88.33 88.59 88.67 88.68 104.1 481.2 481.3 481.5',
)

/** A context agrees on one syntax, so each needs its own if the PACS is to send images as it holds them. */
export const INCOMING: readonly Proposal[] = [
  ...IMAGES.flatMap((classUid) =>
    [...Object.values(SYNTAX), ...COMPRESSED].map((syntax) => ({ classUid, syntaxes: [syntax] })),
  ),
  ...COMPANIONS.map((classUid) => ({ classUid, syntaxes: [SYNTAX.explicit, SYNTAX.implicit] })),
].map((proposal) => ({ ...proposal, incoming: true }))

export function nameOfUid(uid: string): string {
  const { StorageClass, TransferSyntax } = dimse.constants
  const name = Object.entries({ ...StorageClass, ...TransferSyntax }).find(([, value]) => value === uid)?.[0]
  return name
    ? `${name.replace(/(?<=[a-z])(?=[A-Z\d])|(?<=VR)/g, ' ').replace(/\b(Ct|Mr|Rle|Jpeg|Ls)\b/g, (word) => word.toUpperCase())} (${uid})`
    : uid
}
