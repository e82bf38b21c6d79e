import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gatherInstances, openPacs, parseDestination } from '../../../electron/pacs'

export const NAME = 'Müller^Zoë=山田^花子'

const WRITE = `
import json, os, sys
from pydicom.dataset import Dataset, FileMetaDataset
for folder, count, changes in json.load(sys.stdin):
    os.makedirs(folder)
    for i in range(count):
        d = Dataset()
        d.update(dict(SpecificCharacterSet='ISO_IR 192', SOPClassUID='1.2.840.10008.5.1.4.1.1.2', Modality='CT',
            StudyDate='20240305', PatientName='${NAME}', PatientID='A&B=1 #+%', StudyInstanceUID='1.2.3',
            SeriesInstanceUID='1.2.3.1', SeriesDescription='Schädel', SliceThickness='1.50', Rows=128, Columns=128,
            SamplesPerPixel=1, PhotometricInterpretation='MONOCHROME2', BitsAllocated=16, BitsStored=16, HighBit=15,
            PixelRepresentation=0))
        d.update(changes)
        d.SOPInstanceUID = f'{d.SeriesInstanceUID}.{i + 1}'
        item = Dataset()
        item.CodeMeaning = 'Größe'
        d.ProcedureCodeSequence = [item, item]
        d.private_block(0x11, 'MAKER', create=True).add_new(1, 'OB', bytes(range(250, 256)))
        d.add_new(0x7fe00010, 'OW', bytes((i + k) % 251 for k in range(128 * 256)))
        d.file_meta = FileMetaDataset()
        d.file_meta.TransferSyntaxUID = '1.2.840.10008.1.2.1'
        d.is_little_endian, d.is_implicit_VR = True, False
        d.save_as(f'{folder}/{i + 1}.dcm', write_like_original=False)
`

/** Each series is [folder, count, attributes]. pydicom writes them, with a private tag, a sequence and text outside ASCII. */
export const writeSeries = (...series) =>
  execFileSync('/usr/bin/python3', ['-W', 'ignore', '-c', WRITE], { input: JSON.stringify(series) })

export const filesIn = (folder: string) =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name))

/** What follows the meta group, found without the code under test. */
export function bodyOf(path: string) {
  const bytes = readFileSync(path)
  return bytes.subarray(144 + bytes.readUInt32LE(140)).toString('base64')
}

export const bodiesIn = (folder: string) => filesIn(folder).map(bodyOf).sort()

export const dump = (path: string) => execFileSync('dcmdump', ['+U8', path], { encoding: 'utf8' })

export const pacsAt = (url: string, more = {}, options = {}) => openPacs(parseDestination({ url, ...more }), options)

export const instancesIn = async (folder: string) => (await gatherInstances(folder)).instances

export const states = (statuses) => statuses.map(({ state }) => state)

export function memoryKeyStore() {
  const held = new Map()
  return {
    held,
    get: async (account) => held.get(account),
    set: async (account, secret) => void held.set(account, secret),
    delete: async (account) => void held.delete(account),
  }
}
