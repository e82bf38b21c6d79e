import { unpack } from '../../electron/shared/packet'
import type { DataQuestion, Picture, PreviewQuestion } from '../../electron/workers/tasks/examine'
import { api } from '../api'

export async function examine(
  id: string,
  question: DataQuestion | PreviewQuestion,
  partnerId?: string,
): Promise<Picture> {
  const response = await api.inputs[':id'].examine.$post({ param: { id }, json: { question, partnerId } })
  return unpack(await response.arrayBuffer())
}
