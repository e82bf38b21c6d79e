// WebGPU's default limits, which every adapter meets. No more is asked for, so all cards run the same code.
export const MAX_BUFFER_ELEMENTS = (128 * 2 ** 20) / 4
export const MAX_STORAGE_BUFFERS = 8
export const MAX_WORKGROUPS = 65535

// Node has no GPUBufferUsage and its kin, so their values from the standard stand here.
export const USAGE = { mapRead: 0x1, copyFrom: 0x4, copyTo: 0x8, uniform: 0x40, storage: 0x80 } as const
export const COMPUTE_STAGE = 0x4
export const MAP_READ = 0x1

/** How finely work is cut. */
export interface Budget {
  /** Arrays are cut into buffers of this many floats, or of one plane if that is more. */
  readonly bufferElements: number
  /** Roughly the arithmetic operations in one submission. Systems reset a card that is busy for two seconds. */
  readonly operations: number
}

/** Of `Budget.operations`, for one voxel's weight on one ray. */
export const OPERATIONS_PER_WEIGHT = 64

export const defaultBudget = (software: boolean): Budget => ({
  bufferElements: MAX_BUFFER_ELEMENTS,
  operations: software ? 2 ** 30 : 2 ** 33,
})
