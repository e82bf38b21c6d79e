// Reports keep all their sentences in one list. Those below say what was done and ask nothing of the reader, so the app
// shows them quietly. Whatever is not listed stays a warning.

const NOTES = [
  /^The rotation axis was estimated at (?!.*unsure)/,
  /^This result was made from the scanner’s images/,
  /^The scanner has already corrected these images for water/,
  /^The spectrum is that of a typical scanner at/,
  /^\d+ detector pixels? (was|were) stuck or erratic/,
  /^\d+ duplicate images? (was|were) skipped/,
  /^Fitting the spectrum further made the material less even/,
  /^The run ended early, because no further step lowered the cost/,
  /^The resolution that was asked for sets the smoothing/,
  /so each view was given its own flat\.$/,
]

export const isNote = (sentence: string): boolean => NOTES.some((pattern) => pattern.test(sentence))
