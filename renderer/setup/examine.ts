import { unpack, type PreviewAnswer } from '../../electron/shared/packet'
import type { DataQuestion, PreviewQuestion } from '../../electron/workers/tasks/examine'
import { api } from '../api'

export async function examine(
  id: string,
  question: DataQuestion | PreviewQuestion,
  partnerId?: string,
): Promise<PreviewAnswer> {
  const response = await api.inputs[':id'].examine.$post({ param: { id }, json: { question, partnerId } })
  return unpack(await response.arrayBuffer())
}
