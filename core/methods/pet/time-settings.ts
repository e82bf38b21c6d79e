const SECONDS = { type: 'number', unit: 's', min: 0, max: 1e6 } as const

/** The value of `frames` that asks for those which the file holds. */
export const STORED_FRAMES = 'all'

/** They need list mode, or a sinogram with several time frames. */
export const TIME_SETTINGS = {
  frames: {
    type: 'text',
    label: 'Frames',
    help: `Makes a dynamic series. 6x10, 4x60 is six frames of 10 s and then four of 60 s. "${STORED_FRAMES}" gives a sinogram’s own frames.`,
    automatic: 'one image',
  },
  startTime: {
    ...SECONDS,
    label: 'From',
    help: 'Earlier counts are left out. It counts from the start of the scan, or of each bed.',
    automatic: 'the start',
  },
  endTime: { ...SECONDS, label: 'To', help: 'Later counts are left out.', automatic: 'the end' },
} as const
