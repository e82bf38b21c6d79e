/** The words of the record that a compiled formula reads. `strides` and `sizes` are a float for each axis. */
export const HEADER = { length: 0, perTask: 1, partials: 2, middleSize: 3, fastSize: 4, strides: 5, sizes: 8 } as const

const HEADER_WORDS = 11

const SLOT_FIELDS = { array: 0, target: 1, table: 2, tableLength: 3, scalar: 4 } as const

/** Slots of all kinds are interleaved, so that a word's place does not depend on how many there are. */
export function slotWord(field: keyof typeof SLOT_FIELDS, slot: number): number {
  return HEADER_WORDS + slot * Object.keys(SLOT_FIELDS).length + SLOT_FIELDS[field]
}

/** Each task of a reduction leaves this much for each output: two float64 sums, or four float32 maxima. */
export const PARTIAL_BYTES = 16
