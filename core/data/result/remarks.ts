/**
 * How the warnings begin that only describe a method, the computer or the files' form. Whoever chose the protocol knows
 * them already. Any other warning may bear on this result's values, and that includes one that is added later.
 */
export const REMARKS = [
  'This result was made from the scanner’s images, not from raw data.',
  'The scanner has already corrected these images for water',
  'The spectrum is that of a typical scanner at',
  'There is nothing to correct',
  'Metal was corrected.',
  'Denoised by a neural network',
  'With this penalty the resolution is met only at the centre.',
  'The multi-energy DICOM images leave out what is not known',
  'This was computed on the CPU.',
  'The graphics card is checked anew for each job',
]

export const bearsOnValues = (warning: string): boolean => !REMARKS.some((start) => warning.startsWith(start))
