import { describe } from 'vitest'
import { openNodeGpu } from '../../electron/engine/node-gpu'
import { closedAfterTest, onEachDevice } from '../support/devices'

/** Small arrays then meet the seams, halos and batches that large ones meet under WebGPU's real limits. */
const SMALL = { bufferElements: 150, operations: 200_000 }

/** Both devices, and the GPU once more with everything cut into many chunks: by the budget given to `open`, if any. */
export function onEachBackend(declare) {
  onEachDevice(declare)
  describe('gpu in small chunks', () => {
    declare(async (budget = SMALL) => closedAfterTest(await openNodeGpu({ allowSoftware: true, budget })), 'gpu')
  })
}
