import { messageOf } from '../../../core/base/errors'
import type { Instance, StoreStatus } from '../pacs'
import type { DicomFile } from './dicom-file'
import { readInstance } from './gather'

/** A file that can no longer be read fails by itself, and does not stop the others. */
export async function sendFile(
  { path }: Instance,
  send: (file: DicomFile) => Promise<StoreStatus>,
): Promise<StoreStatus> {
  const file = await readInstance(path).catch(messageOf)
  if (typeof file === 'object') return send(file)
  return { state: 'refused', message: `${path} cannot be read: ${file ?? 'it is not DICOM'}. Send the original again.` }
}
